;;; (tarry environment), in both forms.
;; stress-period: 500

(define (in-both-forms try)
  (let ((answer (try (null-environment))))
    (if (equal? answer (try (null-environment 'tree))) answer 'the-forms-differ)))

(define-syntax check-both
  (syntax-rules (=>)
    ((_ empty expression => datum) (check (in-both-forms (lambda (empty) expression)) => datum))))

(check-both empty (let* ((outer (bind 'x 1 (bind 'y 2 empty))) (inner (bind 'x 3 outer)))
                    (list (lookup 'x inner) (lookup 'y inner) (lookup 'x outer) (lookup 'z inner 0)))
            => (3 2 1 0))

;; rebind changes a binding for all that share it, and for none that hides it.
(check-both empty (let* ((outer (bind 'x 1 empty)) (sharing (bind 'y 2 outer)) (hiding (bind 'x 3 outer)))
                    (list (eq? sharing (rebind 'x 4 sharing))
                          (map (lambda (e) (lookup 'x e)) (list outer sharing hiding))))
            => (#t (4 4 3)))

(check-both empty (let* ((twin (string->symbol "t")) (names (list (gensym) twin 'a)))
                    (let loop ((rest names) (e empty))
                      (if (null? rest)
                          (map (lambda (name) (eq? name (lookup name e))) names)
                          (loop (cdr rest) (bind (car rest) (car rest) e)))))
            => (#t #t #t))

(check-both empty (eval '(list (+ x 1) (if 2 3)) (bind 'x 1 (bind 'if cons empty))) => (2 (2 . 3)))
(check-both empty (let* ((e (bind 'n 0 empty))
                         (count! (eval '(lambda () (set! n (+ n 1)) n) e)))
                    (count!)
                    (rebind 'n (* 10 (lookup 'n e)) e)
                    (list (count!) (lookup 'n e) (eval 'n (bind 'other 0 e))))
            => (11 11 11))
(check-both empty (begin (eval '(define fresh 1) empty) (lookup 'fresh empty 'unbound)) => unbound)
(check-error (eval 'sin (null-environment)) "unbound variable: sin")

(check (environment=? (bind 'a 1.5 (bind 'b 2 (null-environment)))
                      (bind 'b 2 (bind 'a 1.5 (bind 'b 0 (null-environment 'tree)))))
       => #t)
(check-both empty (list (environment=? (bind 'a 1 empty) (bind 'a 2 empty))
                        (environment=? (bind 'a 1 empty) (bind 'b 1 empty))
                        (environment=? (bind 'a 1 empty) empty))
            => (#f #f #f))
(check (map environment? (list (null-environment) (null-environment 5) (interaction-environment) '()))
       => (#t #t #t #f))
(check-error (lookup 'x (null-environment)) "lookup: the environment does not bind x")
(check-error (rebind 'x 1 (null-environment 'tree)) "rebind: the environment does not bind x")
(check-error (bind 'x 1 '()) "bind: expected an environment made by null-environment and bind")
(check-error (null-environment 'list) "map or tree")

;; Random forests, against association lists, with environments that only a value keeps alive.
(define seed 1)
(define (random n)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 65536) n))

(define names (map (lambda (n) (string->symbol (number->string n))) '(0 1 2 3 4 5 6 7 8 9 10 11)))

(define (agrees? both depth)
  (let each ((rest names))
    (or (null? rest)
        (let ((value (lookup (car rest) (car both) #f)) (entry (assq (car rest) (cdr both))))
          (and (eq? value (and entry (cdr entry)))
               (or (not (pair? value)) (= depth 0) (agrees? value (- depth 1)))
               (each (cdr rest)))))))

(define (without name alist)
  (cond ((null? alist) '())
        ((eq? name (caar alist)) (cdr alist))
        (else (cons (car alist) (without name (cdr alist))))))

(check-both empty
            (let ((pool (make-vector 6 (list empty))))
              (let loop ((step 0))
                (let ((from (vector-ref pool (random 6)))
                      (name (list-ref names (random (+ 1 (random 12)))))
                      (value (if (= 0 (random 5)) (vector-ref pool (random 6)) step)))
                  (vector-set! pool (random 6)
                               (cons (bind name value (car from))
                                     (cons (cons name value) (without name (cdr from)))))
                  (when (= 0 (random 50)) (collect))
                  (and (agrees? (vector-ref pool (random 6)) 2) (or (= step 1500) (loop (+ step 1)))))))
            => #t)

;; A buried value is freed, but not while some environment can see it.
(define (net-kilobytes thunk) (quotient (cdr (assq 'net-bytes (measure thunk))) 1000))
(define (heavy) (make-bytevector 1000000))
(define (megabytes-kept thunk) (quotient (+ (net-kilobytes thunk) 500) 1000))

(check-both empty (megabytes-kept (lambda () (bind 'x 0 (bind 'y 0 (bind 'x (heavy) empty))))) => 0)
(check-both empty (megabytes-kept (lambda ()
                                    (let ((fork (bind 'x (heavy) empty)))
                                      (list (bind 'x 1 fork) (bind 'x 2 fork)))))
            => 0)
(check-both empty (megabytes-kept (lambda ()
                                    (let ((fork (bind 'x (heavy) empty)))
                                      (list (bind 'x 1 fork) (bind 'y 2 fork)))))
            => 1)
;; Each buried value holds the environment before it, and one collection frees them all.
(check-both empty (megabytes-kept (lambda ()
                                    (do ((i 0 (+ i 1)) (e (bind 'x (heavy) empty) (bind 'x (list e) e)))
                                        ((= i 20) (bind 'x 0 e)))))
            => 0)
