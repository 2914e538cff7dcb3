;;; Multiplies matrices of floats, kept as vectors of rows.
;; answer: 4031

(define (tabulate n f) (do ((v (make-vector n 0)) (i 0 (+ i 1))) ((= i n) v)
                         (vector-set! v i (f i))))
(define (matrix n f) (tabulate n (lambda (i) (tabulate n (lambda (j) (f i j))))))
(define (product a b)
  (let ((n (vector-length a)))
    (matrix n (lambda (i j)
                (do ((k 0 (+ k 1))
                     (sum 0. (+ sum (* (vector-ref (vector-ref a i) k)
                                       (vector-ref (vector-ref b k) j)))))
                    ((= k n) sum))))))
(define m (matrix 150 (lambda (i j) (/ (inexact (+ 1 (modulo (* (+ i 1) j) 7))) 550.))))
(define power (do ((i 0 (+ i 1)) (p m (product p m))) ((= i 20) p)))
(display (exact (round (* 1e6 (vector-ref (vector-ref power 3) 5)))))
