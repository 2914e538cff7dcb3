;;; Rounding, NaNs, signed zeros, and the meeting of exact and inexact numbers.

(check (map round '(6.5 -8.5 7.5 0.5 -0.5 0.49999999999999994 4503599627370497.0))
       => (6.0 -8.0 8.0 0.0 -0.0 0.0 4503599627370497.0))
(check (map round '(13/2 -17/2 15/2 1/2 -1/2 7/10)) => (6 -8 8 0 0 1))
(check (- (round (+ (expt 2 70) 1/2)) (expt 2 70)) => 0)
(check (map (lambda (f) (list (f -4.3) (f -7/2) (f +inf.0))) (list floor ceiling truncate))
       => ((-5.0 -4 +inf.0) (-4.0 -3 +inf.0) (-4.0 -3 +inf.0)))

;; A NaN is not ordered with any kind of real, on either side.
(define (comparisons a b) (list (< a b) (<= a b) (= a b) (>= a b) (> a b)))
(for-each (lambda (x)
            (check (comparisons +nan.0 x) => (#f #f #f #f #f))
            (check (comparisons x +nan.0) => (#f #f #f #f #f))
            (check (map nan? (list (max x +nan.0) (min +nan.0 x))) => (#t #t)))
          (list 7 -7 (expt 10 400) 1/3 2.5 1e300 -inf.0 +nan.0))
(check (list (< +nan.0 7) (>= 7 +nan.0) (< 1 2 +nan.0)) => (#f #f #f))
(check (list (zero? +nan.0) (positive? +nan.0) (negative? +nan.0)) => (#f #f #f))

;; Comparison rounds neither side.
(check (comparisons 9007199254740993 9007199254740992.0) => (#f #f #f #t #t))
(check (list (= 9007199254740993 9007199254740992.0) (< 9007199254740992.0 9007199254740993))
       => (#f #t))
(check (comparisons 1/3 (inexact 1/3)) => (#f #f #f #t #t))
(check (comparisons (expt 10 400) +inf.0) => (#t #t #f #f #f))

(check (list (* 0 1.5) (/ 0 1.5) (+ 1/2 0.5) (- 0.0) (/ 1 0.0) (/ -1 0.0) (abs -0.0))
       => (0.0 0.0 1.0 -0.0 +inf.0 -inf.0 0.0))
(check (list (max 4 3.9) (min 1 2.0) (max 1/2 1/3)) => (4.0 1.0 1/2))
(check (list (eqv? 0.0 -0.0) (= 0.0 -0.0) (eqv? 1e300 (* 1e300 1)) (eqv? 1 1.0)) => (#f #t #t #f))

;; An exact number keeps its size beyond the range of floats.
(check (list (/ (expt 2 1100) (expt 2.0 1000)) (* (expt 1/2 1100) (expt 2.0 1000)))
       => (1.2676506002282294e30 7.888609052210118e-31))
(check (list (* (expt 10 400) 0.0) (- (expt 10 400) +inf.0) (+ (expt 10 400) 1.0))
       => (0.0 -inf.0 +inf.0))
(check (inexact (/ (+ (expt 10 400) 1) (expt 10 399))) => 10.0)

;; Floats are added in order, even after exact numbers.
(check (list (+ 1 2 1e17 -1e17 4) (- 10 1 2 0.5 3) (/ 60 2 3 2.0) (* 1 2 3 4 5))
       => (4.0 3.5 5.0 120))

(check (list (exact 0.1) (exact 1e20) (exact -0.0))
       => (3602879701896397/36028797018963968 100000000000000000000 0))
(check (list (numerator 5.5) (denominator 5.5) (denominator 0) (numerator -6/4)) => (11.0 2.0 1 -3))
(check (list (integer? 2.0) (integer? +inf.0) (rational? +nan.0) (integer? "2")) => (#t #f #f #f))
(check-error (exact +inf.0) "no exact number")
(check-error (exact +nan.0) "no exact number")

(check (list (rationalize 3/10 1/10) (rationalize -3/10 1/10) (rationalize 1/4 1)
             (rationalize 22/7 0) (rationalize 7/2 3/2) (rationalize 3.14159 1/700))
       => (1/3 -1/3 0 22/7 2 3.142857142857143))
(check (list (rationalize +inf.0 1) (rationalize 1 +inf.0) (rationalize +inf.0 +inf.0))
       => (+inf.0 0.0 +nan.0))
(check-error (rationalize 1 'a) "expected a real number")
