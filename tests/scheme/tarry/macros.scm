;;; define-macro and er-macro-transformer.
;; stress-period: 7

(define-macro (swap! a b)
  (let ((held (gensym)))
    `(let ((,held ,a)) (set! ,a ,b) (set! ,b ,held))))
(check (let ((held 1) (other 2)) (swap! held other) (list held other)) => (2 1))

(define-macro (anaphoric-if test then . otherwise) `(let ((it ,test)) (if it ,then ,@otherwise)))
(check (anaphoric-if (assv 2 '((2 . two))) (cdr it) 'none) => two)

(define (unrolled n form) (if (= n 0) '() (cons form (unrolled (- n 1) form))))
(define-macro repeat (lambda (n form) (cons 'begin (unrolled n form))))
(check (let ((n 0)) (repeat 3 (repeat 4 (set! n (+ n 1)))) n) => 12)

(check (let ((x 2))
         (define-macro (twice e) `(* 2 ,e))
         (define-syntax thrice (er-macro-transformer (lambda (form r c) `(,(r '*) 3 ,(cadr form)))))
         (twice (thrice x)))
       => 12)

(define-macro (define-constant name value) `(define-macro (,name) ,value))
(define-constant answer 42)
(check (answer) => 42)

;; The operands may be changed, and what is quoted keeps its identity.
(define-macro (backwards . forms) (set-car! forms 'list) forms)
(check (backwards ignored 1 2) => (1 2))
(define shared (list 'shared))
(define-macro (the-shared) `',shared)
(check (eq? shared (the-shared)) => #t)
(define-macro (same form) form)
(check (let ((ring (same '#0=(a . #0#)))) (eq? ring (cdr ring))) => #t)

;; Inside syntax-rules, its temporaries stay hygienic and its keywords can be told by eq?.
(define-macro (else? form) (eq? form 'else))
(define-syntax wrapper
  (syntax-rules () ((_ a) (let ((held 10)) (swap! held a) (list held a (else? else))))))
(check (let ((held 1)) (wrapper held)) => (1 10 #t))

(define-syntax either
  (er-macro-transformer
   (lambda (form rename compare)
     `(,(rename 'let) ((,(rename 'first) ,(cadr form)))
       (,(rename 'if) ,(rename 'first) ,(rename 'first) ,(caddr form))))))
(check (let ((first 5) (if list) (let #f)) (either #f first)) => 5)

(define-syntax arrow?
  (er-macro-transformer (lambda (form rename compare) (compare (cadr form) (rename '=>)))))
(check (list (arrow? =>) (let ((=> 1)) (arrow? =>)) (arrow? 5)) => (#t #f #f))

(define-library (counter)
  (import (scheme base) (tarry control))
  (export tick! ticks)
  (begin
    (define ticks 0)
    (define-syntax tick!
      (er-macro-transformer
       (lambda (form r c) `(,(r 'set!) ,(r 'ticks) (,(r '+) ,(r 'ticks) 1)))))))
(import (counter))
(check (begin (tick!) (tick!) ticks) => 2)

(check (macroexpand '(repeat 2 (repeat 1 x))) => (begin (repeat 1 x) (repeat 1 x)))
(check (macroexpand '(same (same (car x)))) => (car x))
(check (macroexpand '(same 1) (environment '(scheme base))) => (same 1))
(check (list (eq? (gensym) (gensym)) (symbol? (gensym "prefix"))
             (let ((g (gensym))) (eq? g (string->symbol (symbol->string g)))))
       => (#f #t #f))

;; A macro's procedure may allocate, collect, recurse deeply and evaluate.
(define-macro (computed)
  (collect)
  (eval `(+ (repeat 1 1) ,(let count ((n 300)) (if (= n 0) 0 (+ 1 (count (- n 1))))))))
(check (let ((before "kept")) (list before (computed) '(after))) => ("kept" 301 (after)))
(check (+ 1 (eval '(computed))) => 302)

(define-macro (broken) (car 5))
(check-error (eval '(broken)) "in broken: car: expected a pair, got 5")
(check-error (eval '(swap! 1)) "swap!: wrong number of arguments")
(check-error (eval '(swap! a . b)) "cannot have a dot")
(check-error (eval '(define-macro five 5)) "expected a procedure for the macro, got 5")
(check-error (eval '(define-macro ((a) b) 1)) "malformed define-macro")
(check-error (eval '(lambda (x) (define-macro (m) x) (m))) "unbound variable: x")
(define-macro (raises) (raise 'up))
(check-error (eval '(raises)) "in raises: uncaught exception: up")
(define-macro (two-values) (values 1 2))
(check-error (eval '(two-values)) "in two-values:")

(define-macro (leaves) (throw 'out 1))
(check-error (catch 'out (eval '(leaves))) "control cannot jump out of a macro")

(define kept-rename #f)
(define-syntax keeps (er-macro-transformer (lambda (form r c) (set! kept-rename r) 1)))
(keeps)
(check-error (kept-rename 'x) "only while their macro runs")
