;;; SRFI 11: let-values and let*-values, which R7RS adopted.

(define-library (srfi 11)
  (import (scheme base))
  (export let-values let*-values))
