;;; Compiles a small language to closures, and runs it.
;; answer: 3524578

(define (position name names) (if (eq? name (car names)) 0 (+ 1 (position name (cdr names)))))
(define (translate x names)
  (define (part i) (translate (list-ref x i) names))
  (cond ((number? x) (lambda (env) x))
        ((symbol? x) (let ((i (position x names))) (lambda (env) (list-ref env i))))
        ((eq? (car x) 'if)
         (let ((a (part 1)) (b (part 2)) (c (part 3))) (lambda (env) (if (a env) (b env) (c env)))))
        ((eq? (car x) 'fn)
         (let ((body (translate (caddr x) (cons (cadr x) names))))
           (lambda (env) (lambda (argument) (body (cons argument env))))))
        ((assq (car x) (list (cons '+ +) (cons '- -) (cons '< <)))
         => (lambda (entry)
              (let ((f (cdr entry)) (a (part 1)) (b (part 2))) (lambda (env) (f (a env) (b env))))))
        (else (let ((f (part 0)) (a (part 1))) (lambda (env) ((f env) (a env)))))))
(define source
  '(((fn f (f f)) (fn self (fn n (if (< n 2) n (+ ((self self) (- n 1)) ((self self) (- n 2)))))))
    33))
(display ((translate source '()) '()))
