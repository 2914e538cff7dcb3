;;; What starts on the stack, and what is popped from it. Eviction must come only when it is due.
;; modes: plain unoptimised starved

(import (srfi 69))

(define (figure name) (cdr (assq name (memory-stats))))
(define (growth name thunk)
  (collect)
  (let ((before (figure name)))
    (thunk)
    (- (figure name) before)))

;; Calls through this cannot be inlined or removed.
(define opaque (vector (lambda (x) x)))
(define (use x) ((vector-ref opaque 0) x))

;;; Every kind of object starts on the stack.

(define-record-type point (make-point x) point? (x point-x))
(define (counter n) (lambda () (set! n (+ n 1)) n))

(define makers
  (list (lambda (n) (cons n n))
        (lambda (n) (make-vector n))
        (lambda (n) (make-string n))
        (lambda (n) (make-bytevector n))
        make-point
        (lambda (n) (* n 1e100))
        (lambda (n) (expt n 100))
        (lambda (n) (/ 1 n))
        (lambda (n) (make-rectangular n n))
        (lambda (n) (lambda () n))
        counter
        (lambda rest rest)
        (lambda (n) (delay n))))
(for-each (lambda (make) (make 3)) makers)

(check (begin (collect) (map (lambda (make) (on-stack? (make 3))) makers))
       => (#t #t #t #t #t #t #t #t #t #t #t #t #t))

;; The cell of an assigned variable cannot be seen, but its bytes would be.
(define (count-once) ((use (counter 0))))
(count-once)
;; Reading the figures interns their names, which go to the heap.
(check (- (growth 'evicted-bytes count-once) (growth 'evicted-bytes list)) => 0)

;;; Pops. Each procedure recurs 1,000 deep, and makes 8 KB of garbage at each level.

(define (garbage) (use (make-vector 1000 0)))

(define (evictions-by recur)
  (recur 1)
  (growth 'evictions (lambda () (recur 1000))))

(define (held n) (if (= n 0) '() (let ((kept (garbage))) (cons kept (held (- n 1))))))
(check (> (evictions-by held) 0) => #t)

(define (for-effect n) (if (= n 0) '() (begin (garbage) (cons n (for-effect (- n 1))))))
(check (evictions-by for-effect) => 0)

(define (as-test n) (if (and (> n 0) (vector? (garbage))) (cons n (as-test (- n 1))) '()))
(check (evictions-by as-test) => 0)

(define (as-number n) (if (= n 0) 0 (+ (vector-length (garbage)) (as-number (- n 1)))))
(check (evictions-by as-number) => 0)

(define (by-unknown procedure n)
  (if (= n 0) '() (begin (procedure (garbage) n) (cons n (by-unknown procedure (- n 1))))))
(check (evictions-by (lambda (n) (by-unknown (use list) n))) => 0)

(define (at-back-edge n)
  (let loop ((n n)) (let ((last (garbage))) (if (= n 0) last (loop (- n 1))))))
(check (evictions-by at-back-edge) => 0)

;; A temporary that points up the stack still dies on it.
(define (tied) (let ((pair (use (list 0)))) (set-car! pair (garbage)) pair))
(check (evictions-by (lambda (n) (do ((i 0 (+ i 1))) ((= i n)) (tied)))) => 0)

;; A store from the heap protects its value, and later garbage goes all the same.
(define escaped #f)
(define (escape!) (set! escaped (list 'kept)))
(check (let ((evictions (evictions-by (lambda (n) (escape!) (for-effect n))))) (cons evictions escaped))
       => (0 kept))

;;; A continuation moves each frame once, however often it is captured.

(define (bytes-to-capture depth times)
  (define (descend depth)
    (if (= depth 0)
        (do ((i 0 (+ i 1))) ((= i times) 0) (call/cc use))
        (use (descend (- depth 1)))))
  (growth 'allocated-bytes (lambda () (descend depth))))
(check (< 10000 (bytes-to-capture 10000 1) (bytes-to-capture 10000 100) (* 2 (bytes-to-capture 10000 1)))
       => #t)

;;; A hash table frees its outgrown buckets with no collection.

(define table (make-hash-table))
(do ((i 0 (+ i 1))) ((= i 16384)) (hash-table-set! table i i))
(check (let* ((evicted (figure 'evicted-bytes))
              (live (growth 'live-bytes (lambda () (hash-table-set! table 'one-more 0)))))
         (> (- (figure 'evicted-bytes) evicted live) (* 8 16384)))
       => #t)
(check (list (hash-table-size table) (hash-table-ref table 16383)) => (16385 16383))
