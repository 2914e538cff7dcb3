;;; eval and its environments.

(import (only (scheme r5rs) null-environment scheme-report-environment))

(check (eval '(* 6 7) (environment '(scheme base))) => 42)
(check (eval '(p:+ 1 2) (environment '(prefix (only (scheme base) +) p:))) => 3)
(check (eval '(inexact->exact 2.0) (scheme-report-environment 5)) => 2)
(check ((eval '(lambda (f) (if f (f 1) 0)) (null-environment 5)) -) => -1)
(check-error (eval 'car (null-environment 5)) "car")
(check-error (eval 1 'nowhere) "expected an environment")
(check-error (scheme-report-environment 4) "version")
(check (call-with-values (lambda () (eval '(begin 1 (values 2 3)))) list) => (2 3))

(eval '(begin (define-syntax five (syntax-rules () ((_) 5))) (define made (five)))
      (interaction-environment))
(check (list made (five)) => (5 5))
(let ((apart (environment '(scheme base))))
  (eval '(define car 'other) apart)
  (check (list (eval 'car apart) (car '(1))) => (other 1)))

;; Data keeps its identity, also through a macro.
(define-syntax quoted (syntax-rules () ((_ x) 'x)))
(let ((datum (list 1 (vector 2))))
  (set-cdr! (cdr datum) datum)
  (check (eq? datum (eval `(quote ,datum))) => #t)
  (check (eq? (cadr datum) (eval `(quoted ,(cadr datum)))) => #t)
  (check-error (eval datum) "circular"))
(check (eval (list (lambda (x) (+ x 1)) 1)) => 2)
(check-error (eval '(let ((x)) x)) "malformed let")

;; A continuation may leave eval, and come back.
(define again #f)
(check (let ((seen '()))
         (let ((value (eval '(call/cc (lambda (k) (set! again k) 0)))))
           (set! seen (cons value seen))
           (if (< value 2) (again (+ value 1)) seen)))
       => (2 1 0))
