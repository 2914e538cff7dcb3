;;; SRFI 162: ready-made comparators. As it urges, they are part of (srfi 128).

(define-library (srfi 162)
  (alias-for (srfi 128)))
