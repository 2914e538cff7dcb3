;;; Neither dead nor buried bindings hold memory, and loops of every kind run in constant space.

(define (live-bytes)
  (collect)
  (cdr (assq 'live-bytes (memory-stats))))

;; Calls through this cannot be inlined or removed.
(define opaque (vector (lambda (x) x)))
(define (use x) ((vector-ref opaque 0) x))

(define (big) (use (make-bytevector 1000000 1)))
(define (big-is-alive?) (> (live-bytes) 1000000))

(check (let* ((data (big)) (alive (big-is-alive?))) (use data) alive) => #t)

;;; A variable holds nothing after its last use.

(check (let ((data (big))) (use data) (list (big-is-alive?))) => (#f))

(define (after-last-use data) (use data) (list (big-is-alive?)))
(check (after-last-use (big)) => (#f))
(check ((use after-last-use) (big)) => (#f))
(check (apply after-last-use (list (big))) => (#f))

(define (on-one-branch data wanted?)
  (use data)
  (if wanted? (list (big-is-alive?) (bytevector? (use data))) (list (big-is-alive?))))
(check (on-one-branch (big) (use #f)) => (#f))
(check (on-one-branch (big) (use #t)) => (#t #t))

(define (rest-list first . rest) (use rest) (list first (big-is-alive?)))
(check (rest-list 1 (big)) => (1 #f))

(check (let ((data (big)))
         (set! data (use data))
         (let ((data (bytevector-length data))) (list (big-is-alive?) data)))
       => (#f 1000000))

;; Inlining must not move the selection past the call, which would keep the whole.
(define (first-of pair) (car pair))
(check (let* ((small (first-of (use (cons 1 (big))))) (alive (big-is-alive?))) (list small alive))
       => (1 #f))

;;; A closure keeps only what it uses, and a continuation only what is still to be used.

(define (siblings data small)
  (use (lambda () (cons data small)))
  (lambda () small))
(define survivor (siblings (big) (list 1)))
(check (list (big-is-alive?) (survivor)) => (#f (1)))

(define (local-procedures data small)
  (define (wants-data) (cons data (wants-small)))
  (define (wants-small) small)
  (use wants-data)
  wants-small)
(set! survivor (local-procedures (big) (list 2)))
(check (list (big-is-alive?) (survivor)) => (#f (2)))

;; A running procedure does not keep its own closure for the sake of one variable.
(define (running data small) (lambda () (use data) (let ((alive (big-is-alive?))) (cons alive small))))
(check ((use (running (big) (use '(3))))) => (#f 3))

(define (on-either-branch data left right)
  (lambda (left?)
    (use data)
    (let ((alive (if left? (list (big-is-alive?) left) (list (big-is-alive?) right))))
      (cons alive left))))
(check (map (lambda (left?) ((use (on-either-branch (big) (use 1) (use 2))) left?)) '(#t #f))
       => (((#f 1) . 1) ((#f 2) . 1)))

;; Nor does it keep the head of a list that it walks.
(define (walker items small)
  (lambda ()
    (do ((rest items (cdr rest))) ((null? (cdr rest)) (let ((alive (big-is-alive?))) (list alive small))))))
(check ((use (walker (list (big) 1 2) (use 4)))) => (#f 4))

(define (capture data) (use data) (list (call/cc (lambda (k) (set! survivor k) 0))))
(check (begin (capture (big)) (big-is-alive?)) => #f)

(set! survivor (let ((data (big))) (delay (bytevector-length data))))
(check (let* ((before (big-is-alive?)) (size (force survivor))) (list before size (big-is-alive?)))
       => (#t 1000000 #f))

;;; Each loop calls `probe` at its end. One word kept for each step would show.

(define (constant-space? loop)
  (let* ((short (loop 10 live-bytes))
         (long (loop 1000 live-bytes)))
    (< (- long short) 4000)))

;; A continuation that is captured is in the heap, where it can be seen.
(define (probe-frames probe) (call/cc (lambda (k) (let ((bytes (probe))) (use k) bytes))))

(define (by-recursion n probe) (if (= n 0) (probe-frames probe) (+ 1 (by-recursion (- n 1) probe))))
(check (constant-space? by-recursion) => #f)

(define (by-apply n probe) (if (= n 0) (probe-frames probe) (apply by-apply (list (- n 1) probe))))
(check (constant-space? by-apply) => #t)

(define (by-call/cc n probe)
  (if (= n 0) (probe-frames probe) (call/cc (lambda (k) (use k) (by-call/cc (- n 1) probe)))))
(check (constant-space? by-call/cc) => #t)

(define (by-values n probe)
  (if (= n 0) (probe-frames probe) (call-with-values (lambda () (values (- n 1) probe)) by-values)))
(check (constant-space? by-values) => #t)

(define (by-re-entry n probe)
  (let ((state (call/cc (lambda (k) (cons k n)))))
    (if (= (cdr state) 0) (probe-frames probe) ((car state) (cons (car state) (- (cdr state) 1))))))
(check (constant-space? by-re-entry) => #t)

(define (countdown n probe)
  (if (= n 0) (delay (probe-frames probe)) (delay-force (countdown (- n 1) probe))))
(check (constant-space? (lambda (n probe) (force (countdown n probe)))) => #t)

(define (passing n probe k)
  (if (= n 0)
      (k (probe-frames probe))
      ((use (lambda (a b k) (k (- a b)))) n 1 (lambda (m) (passing m probe k)))))
(check (constant-space? (lambda (n probe) (passing n probe values))) => #t)

(define (naturals n) (delay (cons n (naturals (+ n 1)))))
(define (walk stream n probe)
  (if (= n 0) (probe-frames probe) (walk (cdr (force stream)) (- n 1) probe)))
(check (constant-space? (lambda (n probe) (walk (naturals 0) n probe))) => #t)

;;; Symbols and native code are collected.

(define (by-interning n probe)
  (do ((i 0 (+ i 1))) ((= i n) (probe)) (use (string->symbol (number->string i)))))
(check (constant-space? by-interning) => #t)

(define (charge-after-evaluating count)
  (do ((i 0 (+ i 1))) ((= i count)) (eval `(lambda (x) (cons x ,i)) (interaction-environment)))
  (collect)
  (let ((figures (memory-stats))) (cdr (assq 'charged-bytes figures))))
(check (let* ((few (charge-after-evaluating 5)) (many (charge-after-evaluating 200)))
         (< (- many few) 70000))
       => #t)
