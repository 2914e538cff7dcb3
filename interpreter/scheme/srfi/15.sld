;;; SRFI 15: fluid-let.

(define-library (srfi 15)
  (alias-for (only (tarry control) fluid-let)))
