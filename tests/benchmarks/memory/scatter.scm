;;; Fills 1 GB with short lists, then drops a random nine in ten, which empties no block.

(define table (make-vector 4096 #f))

(do ((i 0 (+ i 1))) ((= i 4096))
  (let ((row (make-vector 1024 #f)))
    (do ((j 0 (+ j 1))) ((= j 1024)) (vector-set! row j (make-list 16 j)))
    (vector-set! table i row)))

(define seed 1)

(define (thin row)
  (let loop ((j 0) (kept '()))
    (set! seed (modulo (* seed 48271) 2147483647))
    (cond ((= j 1024) kept)
          ((= (modulo seed 10) 0) (loop (+ j 1) (cons (vector-ref row j) kept)))
          (else (loop (+ j 1) kept)))))

(do ((i 0 (+ i 1))) ((= i 4096)) (vector-set! table i (thin (vector-ref table i))))
