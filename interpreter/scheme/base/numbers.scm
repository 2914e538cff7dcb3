;;; The one numeric procedure that is not a primitive. Its garbage can be quadratic in the size of
;;; its arguments, and nothing is collected while a primitive runs.

(define (rationalize x y)
  "Returns the simplest rational number that differs from x by no more than y."
  ;; Follows the continued fractions of 0 < low <= high until they part. The last two convergents
  ;; are p/q and p0/q0.
  (define (simplest low high p q p0 q0)
    (let ((term (floor low)))
      (if (and (< term low) (< high (+ term 1)))
          (simplest (/ (- high term)) (/ (- low term)) (+ (* term p) p0) (+ (* term q) q0) p q)
          (let ((last (ceiling low)))
            (/ (+ (* last p) p0) (+ (* last q) q0))))))
  (cond ((not (and (real? x) (real? y)))
         (%fail 'rationalize "expected a real number, got" (if (real? x) y x)))
        ((and (exact? x) (exact? y))
         (let ((low (- (abs x) (abs y))))
           (if (positive? low)
               (* (if (negative? x) -1 1) (simplest low (+ (abs x) (abs y)) 1 0 0 1))
               0)))
        ((and (finite? x) (finite? y)) (inexact (rationalize (exact x) (exact y))))
        ((finite? y) x)
        ((and (finite? x) (infinite? y)) 0.0)
        (else +nan.0)))
