;;; (tarry unsafe), as a served session has it: with checks.

(import (tarry unsafe))

(define (arithmetic a b)
  (list (unsafe-fx+ a b) (unsafe-fx- a b) (unsafe-fx* a b)
        (unsafe-fxquotient a b) (unsafe-fxremainder a b) (unsafe-fxmodulo a b)))
(check (map arithmetic '(-7 7) '(2 -2)) => ((-5 -9 -14 -3 -1 1) (5 9 -14 -3 1 -1)))

(define (order a b)
  (list (unsafe-fx= a b) (unsafe-fx< a b) (unsafe-fx> a b) (unsafe-fx<= a b) (unsafe-fx>= a b)))
(check (map order '(1 2) '(2 2)) => ((#f #t #f #t #f) (#t #f #f #t #t)))

(define (floats a b)
  (list (unsafe-fl+ a b) (unsafe-fl- a b) (unsafe-fl* a b) (unsafe-fl/ a b) (unsafe-flabs a)
        (unsafe-fl= a b) (unsafe-fl< a b) (unsafe-fl> a b) (unsafe-fl<= a b) (unsafe-fl>= a b)))
(check (floats -1.0 (unsafe-fx->fl 4)) => (3.0 -5.0 -4.0 -0.25 1.0 #f #t #f #t #f))
(check (list-tail (floats +nan.0 1e300) 5) => (#f #f #f #f #f))

(define (turn! pair vector)
  (unsafe-vector-set! vector 0 (unsafe-car pair))
  (unsafe-set-car! pair (unsafe-cdr pair))
  (unsafe-set-cdr! pair (unsafe-vector-ref vector (unsafe-fx- (unsafe-vector-length vector) 1)))
  (list pair vector))
(check (turn! (cons 1 2) (vector 3 4)) => ((2 . 4) #(1 4)))

(check-error (arithmetic 1 1.0) "unsafe-fx+: expected a small exact integer, got 1.0")
(check-error (arithmetic (expt 2 59) (expt 2 59)) "unsafe-fx+: the result is not a small exact integer")
(check-error (arithmetic (expt 2 40) (expt 2 40)) "unsafe-fx*: the result is not")
(check-error (arithmetic 1 0) "division by zero")
(check-error (floats 1 2.0) "unsafe-fl+: expected an inexact real number, got 1")
(check-error (turn! 5 (vector 1)) "unsafe-car: expected a pair, got 5")
(check-error (turn! (cons 1 2) (vector)) "unsafe-vector-set!: index out of range: 0")
(check-error (unsafe-vector-ref (vector 1) -1) "expected a non-negative exact integer")
