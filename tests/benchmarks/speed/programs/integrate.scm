;;; Floats through procedures that are passed as arguments.
;; answer: 19743

(define (simpson f a b n)
  (let ((h (/ (- b a) n)))
    (do ((i 1 (+ i 1)) (sum (+ (f a) (f b)) (+ sum (* (if (odd? i) 4. 2.) (f (+ a (* i h)))))))
        ((= i n) (/ (* sum h) 3.)))))
(define (derivative f) (lambda (x) (/ (- (f (+ x 1e-6)) (f (- x 1e-6))) 2e-6)))
(define (arc-length f a b)
  (let ((slope (derivative f)))
    (simpson (lambda (x) (let ((s (slope x))) (sqrt (+ 1. (* s s))))) a b 2000000)))
(define curves (list (lambda (x) (* x x)) sin (lambda (x) (exp (- x)))
                     (lambda (x) (/ 1. (+ x 1.)))))
(display (exact (round (* 1000. (apply + (map (lambda (f) (arc-length f 0. 3.)) curves))))))
