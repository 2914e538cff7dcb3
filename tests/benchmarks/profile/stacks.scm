;;; What is hardest on a profiler: very deep stacks, and fast allocation. The argument names one.

(define (repeat count thunk)
  (do ((i 0 (+ i 1))) ((= i count)) (thunk)))

(define (build n) (if (= n 0) '() (cons n (build (- n 1)))))

;; Each is called through a variable, so that none is inlined.
(define steps (make-vector 3))
(define (next n) ((vector-ref steps (modulo n 3)) (- n 1)))
(vector-set! steps 0 (lambda (n) (if (<= n 0) 0 (+ 1 (next n)))))
(vector-set! steps 1 (lambda (n) (+ (length (list n n)) (next n))))
(vector-set! steps 2 (lambda (n) (- (next n) 1)))

;; Its stack is a chain of a million small objects.
(define (capture n)
  (if (= n 0) 0 (+ 1 (call/cc (lambda (return) (capture (- n 1)))))))

(case (string->symbol (cadr (command-line)))
  ((deep) (repeat 4 (lambda () (length (build 10000000)))))
  ((mutual) (repeat 8 (lambda () (next 5000000))))
  ((captured) (repeat 30 (lambda () (capture 1000000))))
  ((popped) (repeat 30000000 (lambda () (length (build 8)))))
  (else (error "no such benchmark:" (cadr (command-line)))))
