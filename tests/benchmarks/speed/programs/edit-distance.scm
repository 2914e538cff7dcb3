;;; Dynamic programming over two strings.
;; answer: 5048

(define (text n seed)
  (do ((i 0 (+ i 1)) (x seed (modulo (* x 75) 65537))
       (letters '() (cons (integer->char (+ 97 (modulo x 6))) letters)))
      ((= i n) (list->string letters))))
(define (distance a b)
  (let ((row (make-vector (+ (string-length b) 1) 0)))
    (do ((j 0 (+ j 1))) ((> j (string-length b))) (vector-set! row j j))
    (do ((i 0 (+ i 1))) ((= i (string-length a)) (vector-ref row (string-length b)))
      (vector-set! row 0 (+ i 1))
      (let scan ((j 0) (diagonal i))
        (when (< j (string-length b))
          (let ((above (vector-ref row (+ j 1)))
                (cost (if (char=? (string-ref a i) (string-ref b j)) 0 1)))
            (vector-set! row (+ j 1) (min (+ diagonal cost) (+ above 1) (+ (vector-ref row j) 1)))
            (scan (+ j 1) above)))))))
(display (distance (text 8000 1) (text 8000 2)))
