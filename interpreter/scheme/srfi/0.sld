;;; SRFI 0: cond-expand, which R7RS adopted.

(define-library (srfi 0)
  (alias-for (only (scheme base) cond-expand)))
