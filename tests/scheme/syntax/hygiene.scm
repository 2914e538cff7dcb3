;;; Macros neither capture the user's names nor have theirs captured.

(define-syntax swap!
  (syntax-rules ()
    ((_ a b) (let ((held a)) (set! a b) (set! b held)))))
(check (let ((held 1) (other 2)) (swap! held other) (list held other)) => (2 1))
(check (let ((let 1) (set! 2)) (swap! let set!) (list let set!)) => (2 1))

;; Built-in forms do not depend on what the user has bound.
(check (let ((if list) (cons 0) (eqv? 0) (append 0))
         (cond (#f 1) (else (case 2 ((2) `(a ,@(if 1) b))))))
       => (a 1 b))
(check (let ((else #f)) (cond (else 1) (#t 2))) => 2)
(check (let ((=> 0)) (cond (1 => 2))) => 2)
(check (let ((unquote 1)) `(,a)) => ((unquote a)))

;; A free name means what it meant where the macro was defined.
(check (let ((x 'outer))
         (let-syntax ((get (syntax-rules () ((_) x))))
           (let ((x 'inner)) (list x (get)))))
       => (inner outer))
(check (let ((f (lambda () 'procedure)))
         (list (let-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f))))) (g))
               (letrec-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f)))))
                 (g))))
       => (procedure macro))
(check (let ()
         (define-syntax later (syntax-rules () ((_) (helper))))
         (define (use) (later))
         (define (helper) 'found)
         (use))
       => found)

;; Each use makes new names.
(define-syntax with-copies
  (syntax-rules ()
    ((_ () (name ...)) (list name ...))
    ((_ (value . rest) (name ...)) (let ((copy value)) (with-copies rest (name ... copy))))))
(check (with-copies (1 2 3) ()) => (1 2 3))

;; Literals match by binding.
(define-syntax arrow? (syntax-rules (=> to) ((_ =>) 'arrow) ((_ to) 'to) ((_ x) #f)))
(check (list (arrow? =>) (arrow? to) (let ((=> 1) (to 2)) (or (arrow? =>) (arrow? to))))
       => (arrow to #f))

;; Definitions that a macro introduces are private to one use, and may come in any order.
(define count 'mine)
(define-syntax define-counter
  (syntax-rules ()
    ((_ next!) (begin (define (next!) (step!) count)
                      (define-step step! count)
                      (define count 0)))))
(define-syntax define-step
  (syntax-rules () ((_ name variable) (define (name) (set! variable (+ variable 1))))))
(define-counter a!)
(define-counter b!)
(check (let* ((first (a!)) (second (a!))) (list first second (b!) count)) => (1 2 1 mine))
(check (let () (define-counter c!) (c!) (list (c!) count)) => (2 mine))

(define-syntax define-constant
  (syntax-rules ()
    ((_ name value) (begin (define hidden value)
                           (define-syntax name (syntax-rules () ((_) hidden)))))))
(define-constant one 1)
(define-constant two 2)
(check (list (one) (two)) => (1 2))
