;;; (tarry memory). These hold however often the stack is evicted.

(define (figure name figures) (cdr (assq name figures)))

(define shared (list 1 2 3))
(check (let* ((pair (cons shared shared)) (moved (evict pair)))
         (list (on-stack? moved) (eq? moved pair) (eq? (car moved) shared) moved))
       => (#f #t #t ((1 2 3) 1 2 3)))
(check (map on-stack? (list 1 #\a 'symbol car "constant")) => (#f #f #f #f #f))
(check (evict 5) => 5)

(check (with-heap-allocation (lambda () (on-stack? (make-vector 3 (list 1))))) => #f)
(check (call-with-values (lambda () (with-heap-allocation (lambda () (values 1 2)))) list) => (1 2))
(check (with-heap-allocation
        (lambda ()
          (call/cc (lambda (escape) (with-heap-allocation (lambda () (escape 0)))))
          (on-stack? (string-copy "still in the heap"))))
       => #f)

(check (contcall list values 1 2) => (1 2))
(check (contcall car cons 1 2) => 1)
(define escaped #f)
(dlet ((a (list 1)) (b (vector 2))) (set! escaped (cons a b)))
(collect)
(check escaped => ((1) . #(2)))

(check (let ((before (figure 'collections (memory-stats))))
         (collect)
         (> (figure 'collections (memory-stats)) before))
       => #t)

;; A big vector is made in the heap, whether or not its elements are there yet.
(check (let* ((young (make-vector 20000 (list 1))) (plain (make-vector 20000 'old)))
         (collect)
         (list (vector-ref young 19999) (eq? (vector-ref young 0) (vector-ref young 19999))
               (vector-ref plain 0) (vector-ref plain 19999)))
       => ((1) #t old old))

(define (about? bytes expected) (< (abs (- bytes expected)) 20000))

(check (map car (measure list))
       => (run-seconds gc-seconds allocated-bytes net-bytes max-net-bytes evicted-bytes collections))
(define kept (measure (lambda () (make-vector 100000 0))))
(check (map (lambda (name) (about? (figure name kept) 800000))
            '(allocated-bytes net-bytes max-net-bytes evicted-bytes))
       => (#t #t #t #t))

;; An inner measurement does not hide an earlier peak from the outer one.
(define passing
  (measure (lambda ()
             (set! escaped (make-vector 100000 0))
             (set! escaped #f)
             (measure list))))
(check (list (about? (figure 'net-bytes passing) 0) (about? (figure 'max-net-bytes passing) 800000))
       => (#t #t))
