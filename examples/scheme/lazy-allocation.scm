;;; A tour of lazy allocation. Every object starts on the session's stack, and reaches the heap only
;;; if it is still alive when the stack fills. Each stop prints what became of its bytes.

(import (scheme base) (scheme write) (tarry memory))

(define (figure key figures) (cdr (assq key figures)))

(define (visit title thunk)
  (collect)
  (let* ((before (memory-stats))
         (after (begin (thunk) (memory-stats)))
         (change (lambda (key) (- (figure key after) (figure key before))))
         (allocated (change 'allocated-bytes))
         (percent (lambda (key) (round (/ (* 100 (change key)) allocated)))))
    (for-each display
              (list title "\n  " (quotient allocated 1000000) " MB allocated, "
                    (percent 'popped-bytes) "% popped, "
                    (percent 'evicted-bytes) "% reached the heap\n"))))

(define (tree depth) (if (= depth 0) '() (cons (tree (- depth 1)) (tree (- depth 1)))))
(define (size tree) (if (null? tree) 0 (+ 1 (size (car tree)) (size (cdr tree)))))
(define (times count thunk) (do ((i 0 (+ i 1))) ((= i count)) (thunk)))

(visit "A number cannot point at a tree, so the tree is popped as soon as it has been measured."
       (lambda () (times 10000 (lambda () (size (tree 8))))))

(visit "A temporary that is filled by mutation is popped too, if all of it dies together."
       (lambda ()
         (times 5000 (lambda ()
                       (let ((forest (make-vector 2 #f)))
                         (vector-set! forest 0 (tree 8))
                         (vector-set! forest 1 (tree 8))
                         (size (vector-ref forest 1)))))))

(define latest #f)
(visit "A store in a global stops the pop. But only the last tree is alive when the stack fills."
       (lambda () (times 10000 (lambda () (set! latest (tree 8))))))

(define all '())
(visit "What lasts is copied to the heap, once."
       (lambda () (times 5000 (lambda () (set! all (cons (tree 8) all))))))

(visit "A program that knows this can skip the stack, and the copy."
       (lambda ()
         (with-heap-allocation
          (lambda () (times 5000 (lambda () (set! all (cons (tree 8) all))))))))
