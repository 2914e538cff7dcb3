;;; R6RS's library form, and its spellings of names, imports and exports.

(library (test stack (1 2))
  (export (rename (push add) (size count)) top twice)
  (import (for (scheme base (7)) run expand (meta 2))
          (only (library (srfi :1 lists)) fold))
  ;; One body: a macro and a variable may be used before their definitions.
  (define (top stack) (first-of stack))
  (define (size stack) (fold (lambda (item n) (square n)) 0 stack))
  (define-syntax first-of (syntax-rules () ((_ items) (car items))))
  (define (square n) (+ n 1))
  (define-syntax define-pusher
    (syntax-rules () ((_ name) (begin (define (name x s) (join x s)) (define join cons)))))
  (define-pusher push)
  (define-syntax twice (syntax-rules () ((_ e) (push e (push e '()))))))

(import (prefix (test stack ((>= 1))) s:))
(check (s:top (s:add 1 '())) => 1)
(check (s:count (s:twice 'x)) => 2)

;; Expressions run in their order among the definitions.
(library (test trace)
  (export trace)
  (import (scheme base))
  (define notes '())
  (note! 1)
  (define-syntax note! (syntax-rules () ((_ x) (set! notes (cons x notes)))))
  (define two (begin (note! 2) 2))
  (note! (+ two 1))
  (define (trace) notes))
(import (test trace))
(check (trace) => (3 2 1))

(check (eval '(iota 2) (environment '(srfi :1))) => (0 1))
(check (eval '(iota 2) (environment '(for (only (srfi srfi-1) iota) expand))) => (0 1))
(check (cond-expand ((library (srfi :1 lists)) 'yes) (else 'no)) => yes)
(check-error (eval '(library (test bad) (export x) (define x 1))) "expected (library (name ...)")
(check-error (eval '(library (test bad) (export (rename (a))) (import))) "expected a name, (rename")
(check-error (eval '(import (test bad))) "unknown library")

;; `library` is no keyword.
(define (lend) (library 'book))
(define (library item) (list 'lent item))
(check (lend) => (lent book))

;; After a plain number, only the SRFI's own title is passed over.
(check (eval '(iota 2) (environment '(srfi 1 lists))) => (0 1))
(check (cond-expand ((library (srfi 1 test)) 'yes) (else 'no)) => no)
