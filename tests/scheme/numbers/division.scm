;;; Integer division on both sides of the fixnum and limb boundaries.

(define (both divide n d) (call-with-values (lambda () (divide n d)) list))

(define magnitudes
  (list 1 7 (expt 2 30) (- (expt 2 60) 1) (expt 2 60) (expt 2 63) (- (expt 2 64) 1)
        (+ (expt 2 128) 3)))
(define integers (append magnitudes (map - magnitudes)))

;; The pairs of integers for which the test is false.
(define (counterexamples holds?)
  (apply append
         (map (lambda (a)
                (apply append (map (lambda (b) (if (holds? a b) '() (list (list a b)))) integers)))
              integers)))

;; An even division leaves nothing, in any direction.
(check (counterexamples (lambda (q d)
                          (let ((n (* q d)))
                            (equal? (list (both floor/ n d) (both truncate/ n d) (/ n d)
                                          (modulo n d) (remainder n d))
                                    (list (list q 0) (list q 0) q 0 0)))))
       => ())

;; Otherwise the remainder is smaller than the divisor, and has the right sign.
(check (counterexamples
        (lambda (n d)
          (and (= n (+ (* d (floor-quotient n d)) (floor-remainder n d)))
               (= n (+ (* d (quotient n d)) (remainder n d)))
               (< -1 (/ (remainder n d) d) 1)
               (>= (* n (remainder n d)) 0)
               (<= 0 (/ (modulo n d) d)) (< (/ (modulo n d) d) 1))))
       => ())

(check (let ((d (+ (expt 2 128) 3))) (remainder (* d (- d 4)) d)) => 0)
(check (both floor/ -21 7) => (-3 0))
(check (list (both floor/ -5 2) (both floor/ 5 -2) (both truncate/ -5 2))
       => ((-3 1) (-3 -1) (-2 -1)))

;; Negating the lowest integer of any width does not wrap.
(check (let loop ((k 28))
         (or (> k 65)
             (let* ((high (expt 2 k)) (low (- high)))
               (and (equal? (list (quotient low -1) (truncate-quotient low -1)
                                  (floor-quotient low -1) (/ low -1) (* low -1) (- low) (- 0 low)
                                  (abs low) (gcd low low) (lcm low 1) (magnitude low)
                                  (denominator (/ 1 low)))
                            (make-list 12 high))
                    (eqv? (remainder low -1) 0)
                    (loop (+ k 1))))))
       => #t)

(check (list (both floor/ -5.0 2) (modulo 13 -4.0) (quotient 1e20 10)) => ((-3.0 1.0) -3.0 1e19))
(check (list (gcd) (gcd -4) (gcd 32 -36 10) (gcd 0 0) (gcd 12.0 18)) => (0 4 2 0 6.0))
(check (list (lcm) (lcm -4) (lcm 4 6 10) (lcm 0 5) (lcm 32.0 -36)) => (1 4 60 0 288.0))
(check (list (odd? -3) (even? 4.0) (odd? (+ (expt 2 70) 1)) (even? 1e300)) => (#t #t #t #t))

(check-error (/ 1 0) "division by zero")
(check-error (/ 1.5 0) "division by zero")
(check-error (/ 1 2 0 3) "division by zero")
(check-error (modulo (expt 2 70) 0) "division by zero")
(check-error (quotient 1 0.0) "division by zero")
(check-error (quotient 1.5 1) "expected an integer")
(check-error (gcd 2 'a) "expected an integer")
(check-error (even? +inf.0) "expected an integer")
