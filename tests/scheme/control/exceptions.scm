;;; Handlers, guard and parameters.

(check (with-exception-handler (lambda (x) (* x 2)) (lambda () (+ 1 (raise-continuable 5)))) => 11)
(check (guard (e ((symbol? e) (list 'symbol e))) (raise 'oops)) => (symbol oops))
(check (guard (e ((string? e) 'outer)) (guard (e ((number? e) 'inner)) (raise "text"))) => outer)
(check (guard (e (#t (list (error-object-message e) (error-object-irritants e)))) (error "m" 1 2))
       => ("m" (1 2)))
(check (call-with-values (lambda () (guard (e (#t 0)) (values 1 2))) list) => (1 2))
(check-error (with-exception-handler list (lambda () (raise 'once))) "handler returned")
(check-error (with-exception-handler list (lambda () (car 1))) "handler returned")

;; A handler runs where the object was raised, under the handlers outside its own.
(check (with-exception-handler
        (lambda (x) (list 'outer x))
        (lambda ()
          (with-exception-handler (lambda (x) (raise-continuable (list 'inner x)))
                                  (lambda () (raise-continuable 1)))))
       => (outer (inner 1)))
;; With no clause that fits, guard goes back in before it raises again.
(check (let ((trail '()))
         (define (note x) (lambda () (set! trail (cons x trail))))
         (with-exception-handler
          (lambda (x) ((note x)))
          (lambda ()
            (guard (e (#f 0))
              (dynamic-wind (note 'in) (lambda () (raise-continuable 'handled)) (note 'out)))))
         (reverse trail))
       => (in out in handled out))

(check-error ((lambda (a b) a) 1) "wrong number of arguments: got 1")
(check-error ((case-lambda ((a) a) ((a b c . d) d)) 1 2) "got 2")
(check-error ((vector-ref (vector 5) 0) 1) "not a procedure: 5")
(check-error (never-defined 1) "unbound variable: never-defined")
(check-error (set! never-defined 1) "unbound variable: never-defined")
(check-error (letrec ((a (+ b 1)) (b 1)) a) "used before its definition: b")

(define p (make-parameter 1 (lambda (x) (* x 10))))
(check (list (p) (parameterize ((p 2)) (p)) (p)) => (10 20 10))
(check (begin (guard (e (#t #f)) (parameterize ((p 3)) (raise 0))) (p)) => 10)
(check (let* ((seen '())
              (k (parameterize ((p 4))
                   (let ((k (call/cc values))) (set! seen (cons (p) seen)) k))))
         (if k (k #f) (cons (p) seen)))
       => (10 40 40))
;; An exit thunk sees the parameters of its own dynamic-wind.
(check (let ((seen #f))
         (call/cc (lambda (k)
                    (dynamic-wind list
                                  (lambda () (parameterize ((p 5)) (k 0)))
                                  (lambda () (set! seen (p))))))
         seen)
       => 10)
(check-error (parameterize ((car 1)) 1) "expected a parameter")
(check-error (p 1) "takes no argument")

(define-record-type point (make-point x y) point? (x point-x) (y point-y set-point-y!))
(define-record-type other (make-other x y) other? (x other-x) (y other-y))
(check (let ((a (make-point 1 2))) (set-point-y! a (list 3)) (list (point-x a) (point-y a)))
       => (1 (3)))
(check (map point? (list (make-point 1 2) (make-other 1 2) (vector point 1) 5 'point))
       => (#t #f #f #f #f))
(check-error (point-x (make-other 1 2)) "point-x: expected a record of type point")
(check-error (set-point-y! 1.5 2) "set-point-y!: expected a record of type point")
