;;; The `random` of (tarry common), which draws from the default source of SRFI 27.

(define-library (tarry common random)
  (import (tarry internal) (only (srfi 27) random-integer random-real))
  (export random random-integer random-real)
  (begin
    (define random
      (case-lambda
        ((limit)
         "A random number from 0, or low, to below the limit: a float unless that is an integer."
         (cond ((not (and (rational? limit) (positive? limit)))
                (%fail 'random "expected a positive number, got" limit))
               ((exact-integer? limit) (random-integer limit))
               (else (let ((x (* limit (random-real)))) (if (< x limit) x 0.0)))))
        ((low limit)
         (unless (and (exact-integer? low) (exact-integer? limit) (< low limit))
           (%fail 'random "expected two exact integers in increasing order, got" low limit))
         (+ low (random-integer (- limit low))))
        (() (random-real))))))
