;;; The small libraries: SRFIs 2, 8, 11, 26, 28 and 111.

(import (srfi 2) (srfi 8) (srfi 11) (srfi 26) (srfi 28) (srfi 111))

(check (list (and-let* ()) (and-let* () 1 2) (and-let* ((x 5))) (and-let* (((+ 1 2)))))
       => (#t 2 5 3))
(check (let ((yes 1) (no #f)) (list (and-let* (yes)) (and-let* (no (x (car '()))) x))) => (1 #f))
(check (and-let* ((x 2) ((even? x)) (x (* x x))) (define y 1) (+ x y)) => 5)

(check (receive (a . rest) (values 1 2 3) (list a rest)) => (1 (2 3)))
(check (let*-values (((a b) (values 1 2)) ((c) (+ a b))) (let-values ((all (values c c))) all))
       => (3 3))

(check (list ((cut list)) ((cut list 1 <> 3 <>) 2 4) ((cut <> 1) -) ((cut list <> <...>) 1 2 3)
             ((cute list 0 <...>)))
       => (() (1 2 3 4) -1 (1 2 3) (0)))
(check (let* ((n 0) (late (cut list n <>)) (early (cute list n <>)))
         (set! n 1)
         (list (late 'a) (early 'b)))
       => ((1 a) (0 b)))

(check (format "~a and ~s~%~~" "x" "y") => "x and \"y\"\n~")
(check-error (format "~a") "too few")
(check-error (format "~q" 1) "expected ~a")
(check-error (format "50~") "expected ~a")
(check-error (format 5 "x") "expected a string")

(check (let ((b (box 1))) (set-box! b (+ (unbox b) 1)) (list (unbox b) (box? b) (box? '(1))))
       => (2 #t #f))
(check-error (unbox 5) "box")

;; 0, 15, 219 and 244
(check (eval '(let ()
                (define ((adder a) b) (+ a b))
                (define-values (x y) (values 1 2))
                (cond-expand (srfi-0 (fluid-let ((x 10)) ((adder x) y)))))
             (environment '(only (scheme base) let + values) '(srfi 0) '(srfi 15) '(srfi 219)
                          '(srfi 244)))
       => 12)

;; 227
(import (srfi 227) (srfi 227 definition))
(define n 1)
(define-optionals (parallel n (m (* n 2)) (k n) . rest) (list n m k rest))
(define-optionals* (sequential n (m (* n 2)) (k (+ m 1))) (list n m k))
(check (list (parallel 5) (parallel 5 6) (parallel 5 6 7 8)) => ((5 2 1 ()) (5 6 1 ()) (5 6 7 (8))))
(check (list (sequential 5) (sequential 5 6)) => ((5 10 11) (5 6 7)))
(check (list (let-optionals '(3) ((n 0) (m n)) (list n m)) (let-optionals* '(3) ((n 0) (m n)) m))
       => ((3 1) 3))
(check-error (sequential 1 2 3 4) "wrong number of arguments")
(check-error (eval '(opt-lambda ((a 1) b) a) (environment '(srfi 227))) "expected (name default)")
