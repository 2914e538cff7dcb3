;;; Primes in a large vector.
;; answer: 5755200

(define (count-primes n)
  (let ((composite (make-vector n #f)))
    (do ((i 2 (+ i 1)) (count 0 (if (vector-ref composite i) count (+ count 1)))) ((= i n) count)
      (unless (vector-ref composite i)
        (do ((j (* i i) (+ j i))) ((>= j n)) (vector-set! composite j #t))))))
(display (do ((i 0 (+ i 1)) (sum 0 (+ sum (count-primes 100000)))) ((= i 600) sum)))
