;;; A definition or an assignment reaches every earlier caller, even one that is running.

(define (callee) 1)
(define (caller) (+ (callee) 10))
(check (caller) => 11)
(define (callee) 2)
(check (caller) => 12)
(set! callee (lambda () 3))
(check (caller) => 13)

(define limit 5)
(define (over? x) (> x limit))
(check (over? 6) => #t)
(define limit 7.5)
(check (over? 6) => #f)

(define (first-of x) (car x))
(check (first-of '(1 2)) => 1)
(define original-car car)
(define car cadr)
(check (first-of '(1 2)) => 2)
(define car original-car)

(define (early) (late))
(check-error (early) "unbound variable: late")
(define (late) 'here)
(check (early) => here)

;; In the middle of a loop, with the callee inlined and a float unboxed.
(define (step) 1)
(define (change! n) (when (= n 2) (eval '(define (step) 100) (interaction-environment))))
(define (running)
  (do ((i 0 (+ i 1)) (sum 0.5 (+ sum (step))) (seen '() (cons i seen)))
      ((= i 5) (cons sum seen))
    (change! i)))
(check (running) => (302.5 4 3 2 1 0))

;; In every waiting frame of a recursion.
(define (weight) 1)
(define (deep n)
  (if (= n 0)
      (begin (eval '(set! weight (lambda () 2)) (interaction-environment)) 0)
      (let ((below (deep (- n 1)))) (+ below (weight)))))
(check (deep 500) => 1000)

;; In a captured continuation.
(define (answer) 'old)
(define k #f)
(define answers '())
(define (ask) (call/cc (lambda (here) (set! k here))) (set! answers (cons (answer) answers)))
(ask)
(define (answer) 'new)
(when (null? (cdr answers)) (k #f))
(check answers => (new old))

;; A loop by a global name leaves for the new definition.
(define (spin n)
  (when (= n 3) (eval '(define (spin n) (list 'replaced n)) (interaction-environment)))
  (if (= n 10) 'finished (spin (+ n 1))))
(check (spin 0) => (replaced 4))

(define (countdown n) (if (= n 0) 'zero (countdown (- n 1))))
(define kept countdown)
(define (countdown n) 'other)
(check (kept 5) => other)

;; Inside a standard procedure that was inlined in tail position, so that no frame is the caller's.
(define (scale) 1)
(define (handled x)
  (with-exception-handler list
                          (lambda ()
                            (eval '(define (scale) 2) (interaction-environment))
                            (* x (scale)))))
(check (list (handled 1) (handled 1.5)) => (2 3.))
