;;; Gravity between bodies that are records of floats.
;; answer: -20

(define-record-type body (make-body x y vx vy mass) body?
  (x x set-x!) (y y set-y!) (vx vx set-vx!) (vy vy set-vy!) (mass mass))
(define (planet radius) (make-body radius 0. 0. (sqrt (/ 1. radius)) 1e-6))
(define bodies (cons (make-body 0. 0. 0. 0. 1.) (map planet '(1. 2. 3.5 6. 9.))))
(define (attract! a b dt)
  (let* ((dx (- (x b) (x a))) (dy (- (y b) (y a))) (squared (+ (* dx dx) (* dy dy)))
         (pull (/ dt (* squared (sqrt squared)))))
    (set-vx! a (+ (vx a) (* dx pull (mass b))))
    (set-vy! a (+ (vy a) (* dy pull (mass b))))
    (set-vx! b (- (vx b) (* dx pull (mass a))))
    (set-vy! b (- (vy b) (* dy pull (mass a))))))
(define (advance! dt)
  (do ((rest bodies (cdr rest))) ((null? rest))
    (for-each (lambda (other) (attract! (car rest) other dt)) (cdr rest)))
  (for-each (lambda (b) (set-x! b (+ (x b) (* dt (vx b)))) (set-y! b (+ (y b) (* dt (vy b)))))
            bodies))
(do ((i 0 (+ i 1))) ((= i 300000)) (advance! .001))
(display (exact (round (* 1000. (x (cadr bodies))))))
