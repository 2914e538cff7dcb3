;;; A top-level name is one cell, which definitions and imports all change.

(define (square x) 'first)
(define (use-square) (square 2))
(check (use-square) => first)
(import (scheme base))
(check (use-square) => 4)
(define (square x) 'second)
(check (use-square) => second)

;; The cell outlasts a time in which its name is a macro.
(define-syntax square (syntax-rules () ((_ x) 'macro)))
(check (list (square 2) (use-square)) => (macro second))
(define (square x) 'third)
(check (use-square) => third)

;; Defining a library again changes what was imported from it, under any name.
(define (version) 0)
(define (use-version) (version))
(check (use-version) => 0)
(define-library (test versions)
  (import (scheme base))
  (export version car)
  (begin (define (version) 1)))
(import (test versions) (prefix (test versions) v:))
(define (both-versions) (list (use-version) (v:version)))
(check (both-versions) => (1 1))
(define-library (test versions)
  (import (except (scheme base) car))
  (export version car)
  (begin (define (version) 2) (define car 'other)))
(check (both-versions) => (2 2))
(check (car '(kept)) => kept)

;; Earlier code follows a variable that its library changes, even code that is running.
(define-library (test counter)
  (import (scheme base))
  (export n up! current)
  (begin (define n 0) (define (up!) (set! n (+ n 1))) (define (current) n)))
(define n 'mine)
(set! n 'assigned)
(define (peek) n)
(define (around thunk) (let ((before n)) (thunk) (list before n)))
(check (around (lambda () (eval '(import (test counter))))) => (assigned 0))
(check (around up!) => (0 1))
(define (peek-later) n)

;; A definition or an assignment takes the name back, and leaves the library alone.
(define n (* n 100))
(up!)
(check (list (peek) (peek-later) (current)) => (100 100 2))
(import (test counter))
(check (list (peek) (peek-later)) => (2 2))
(set! n (- n))
(check (list (peek) (current)) => (-2 2))

;; Undo takes an import back.
(check (let ((start (checkpoint)))
         (eval '(import (test counter) (only (scheme base) square) (scheme r5rs)))
         (let ((imported (list (peek) (use-square))))
           (undo! start)
           (list imported (peek) (use-square) (eval '(square 2)))))
       => ((2 4) -2 third third))

;; A definition that fails leaves the name as it was.
(check-error (eval '(define (vector-map) (if))) "malformed if")
(check-error (eval '(define string-map (error "no value"))) "no value")
(check (list (vector-map - #(1)) (string-map char-upcase "a")) => (#(-1) "A"))

;; The definitions from one use of a macro see each other, however they are nested.
(define (helper) 'outer)
(define-syntax define-nested
  (syntax-rules ()
    ((_ get)
     (begin (define (get) (list (helper) (other)))
            (begin (define (helper) 'inner))
            (define-syntax define-other (syntax-rules () ((_ name) (define (name) 'other))))
            (define-other other)))))
(define-nested nested)
(check (list (nested) (helper)) => ((inner other) outer))

;; An unbound operator is blamed before its operands.
(check-error (eval '(lamda (x) x)) "unbound variable: lamda")
(check-error (eval '(lamda () 1)) "unbound variable: lamda")
(check-error (eval '(lamda (x . y) 1)) "lamda is unbound, so this was taken for part of a call; did")
(check-error (eval '(define total 5) (environment '(srfi 1))) "unbound variable: define")
