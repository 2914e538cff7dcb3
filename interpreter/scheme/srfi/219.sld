;;; SRFI 219: (define ((name a) b) ...), which the standard define accepts.

(define-library (srfi 219)
  (alias-for (only (scheme base) define)))
