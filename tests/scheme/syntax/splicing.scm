;;; The let-syntax and letrec-syntax of R6RS.

(import (srfi 188))

(define (twice x) 'procedure)
(splicing-let-syntax ((twice (syntax-rules () ((_ x) (list (twice 0) x x)))))
  (define (pair x) (twice x))
  (define-syntax pairs (syntax-rules () ((_ x ...) (list (twice x) ...))))
  (define (shadowed twice) (twice 'twice)))
(check (list (pair 1) (pairs 2) (twice 3) (shadowed list))
       => ((procedure 1 1) ((procedure 2 2)) procedure (twice)))

(check (let ((f (lambda (x) (+ x 1))))
         (splicing-letrec-syntax ((f (syntax-rules () ((_) 0) ((_ x y ...) (+ x (f y ...)))))
                                  (def (syntax-rules () ((_ name value) (define name value)))))
           (def a (f 1 2 3))
           (define (b) (c))
           (splicing-let-syntax ((f (syntax-rules () ((_) (f 4 5))))) (define (c) (f))))
         (list a (b) (f 1)))
       => (6 9 2))

(check (+ 1 (splicing-let-syntax ((one (identifier-syntax 1))) one one)) => 2)

;; The keyword is still the user's own identifier.
(check (let ()
         (splicing-let-syntax
             ((define-it (lambda (form)
                           (syntax-case form ()
                             ((keyword) #`(define #,(datum->syntax #'keyword 'it) 'found))))))
           (define-it))
         it)
       => found)

;; An identifier that datum->syntax makes inside the forms can be one of the keywords.
(define-syntax as-written
  (lambda (form)
    (syntax-case form ()
      ((keyword text)
       (datum->syntax #'keyword (read (open-input-string (syntax->datum #'text))))))))
(splicing-let-syntax ((twice (syntax-rules () ((_ x) 'macro))))
  (as-written "(define (included) (twice 1))")
  (define-syntax later (syntax-rules () ((_) (as-written "(twice 1)")))))
(check (list (included) (later) (as-written "(twice 1)")) => (macro macro procedure))
(check (let ((one 0))
         (splicing-let-syntax ((one (identifier-syntax 1)))
           (list (as-written "one") (let ((one 2)) (as-written "one")))))
       => (1 2))
(check (splicing-let-syntax ((one (identifier-syntax 1)))
         (let ((ring '#0=(a . #0#))) (eq? ring (cdr ring))))
       => #t)

;; Macros that work on symbols still get the plain ones.
(define-macro (left? side) (eq? side 'left))
(define-syntax right? (er-macro-transformer (lambda (form rename same?) (eq? (cadr form) 'right))))
(define-macro (call operator) (list operator))
(check (splicing-let-syntax ((one (syntax-rules () ((_) 1))))
         (list (left? left) (right? right) (call one)))
       => (#t #t 1))

;; R7RS's let-syntax has a body of its own.
(check (let ((x 1)) (let-syntax () (define x 2) x) x) => 1)
;; Unless it ends in a definition, as programs for R5RS may have it.
(let-syntax ((seven (syntax-rules () ((_) 7)))) (define (lucky) (seven)))
(check (let () (letrec-syntax ((call (syntax-rules () ((_ f) (f))))) (define n (call lucky))) n)
       => 7)

(check-error (eval '(splicing-let-syntax ((a 1) (a 2)))) "a is bound twice")
(check-error (eval '(splicing-let-syntax (a))) "malformed splicing-let-syntax")
