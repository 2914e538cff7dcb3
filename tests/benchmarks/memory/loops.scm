;;; Loops whose temporaries fit the stack. For each, prints its name, the bytes that it allocated,
;;; the bytes of those that reached the heap, and its collections.

(define (report name count body)
  (let ((costs (measure (lambda ()
                          (do ((i 0 (+ i 1))) ((= i count))
                            (unless (body i) (error "wrong result from" name)))))))
    (write name)
    (for-each (lambda (key) (display " ") (write (cdr (assq key costs))))
              '(allocated-bytes evicted-bytes collections))
    (newline)))

(define (make-tree depth)
  (if (= depth 0) '() (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))
(define (tree-size tree)
  (if (null? tree) 0 (+ 1 (tree-size (car tree)) (tree-size (cdr tree)))))
(report 'trees 10000 (lambda (i) (= (tree-size (make-tree 10)) 1023)))

(define (sum . numbers)
  (let loop ((numbers numbers) (total 0))
    (if (null? numbers) total (loop (cdr numbers) (+ total (car numbers))))))
(define variadic (vector sum))
(report 'rest-lists 2000000 (lambda (i) (= ((vector-ref variadic 0) i 1 2 3 4) (+ i 10))))

(define (adders count)
  (if (= count 0)
      (lambda (x) x)
      (let ((inner (adders (- count 1))))
        (lambda (x) (+ 1 (inner x))))))
(report 'closures 200000 (lambda (i) (= ((adders 20) i) (+ i 20))))

(report 'strings 500000
        (lambda (i)
          (let ((digits (number->string i)))
            (string=? (substring (string-append "item " digits "!") 5 (+ 5 (string-length digits)))
                      digits))))

(define (fill-by-mutation count)
  (let ((table (make-vector count #f)) (head (list 'head)))
    (do ((i 0 (+ i 1)) (tail head (cdr tail))) ((= i count) (cons table (cdr head)))
      (vector-set! table i (list i))
      (set-cdr! tail (list (vector-ref table i))))))
(report 'mutation 50000 (lambda (i) (= (length (cdr (fill-by-mutation 100))) 100)))

;; Baker's complex division, on complex numbers that the program builds itself.
(define-record-type complex (make-complex re im) complex-record? (re re) (im im))
(define (conjugate z) (make-complex (re z) (- (im z))))
(define (times a b)
  (make-complex (- (* (re a) (re b)) (* (im a) (im b))) (+ (* (re a) (im b)) (* (im a) (re b)))))
(define (divide a b)
  (dlet ((bar (conjugate b)))
    (dlet ((norm (times b bar)) (product (times a bar)))
      (make-complex (/ (re product) (re norm)) (/ (im product) (re norm))))))
(define division (vector divide))
(report 'complex-division 2000000
        (lambda (i) (= (re ((vector-ref division 0) (make-complex -5. 10.) (make-complex 3. 4.))) 1.)))

(define (matrix size entry)
  (let ((rows (make-vector size #f)))
    (do ((i 0 (+ i 1))) ((= i size) rows)
      (let ((row (make-vector size 0.)))
        (do ((j 0 (+ j 1))) ((= j size)) (vector-set! row j (entry i j)))
        (vector-set! rows i row)))))
(define (entry m i j) (vector-ref (vector-ref m i) j))
(define (multiply a b)
  (matrix (vector-length a)
          (lambda (i j)
            (do ((k 0 (+ k 1)) (total 0. (+ total (* (entry a i k) (entry b k j)))))
                ((= k (vector-length a)) total)))))
(define ones (evict (matrix 4 (lambda (i j) 1.))))
(report 'matrix-chain 50000
        (lambda (i)
          (= (entry (contcall multiply (lambda () (values (multiply ones ones) (multiply ones ones)))) 0 0)
             64.)))
