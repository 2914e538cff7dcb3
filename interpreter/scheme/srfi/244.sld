;;; SRFI 244: define-values, which R7RS has.

(define-library (srfi 244)
  (alias-for (only (scheme base) define-values)))
