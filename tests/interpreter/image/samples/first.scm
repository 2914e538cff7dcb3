;;; Made first.image, in format 1. It holds every kind of object and of code that an image can.

(import (srfi 1) (srfi 27) (srfi 41) (srfi 69) (only (srfi 128) make-default-comparator =?))

;;; Data.

(define atoms
  (list #t #f '() (if #f #f) (eof-object) 0 -1 1152921504606846975 -1152921504606846976
        1152921504606846976 -1152921504606846977 (expt 7 100) -2/3 (/ (expt 2 70) 3) 1.5 -0.0 1e300
        5e-324 +inf.0 1+2i 1.5-2.5i #\a #\x0 #\λ #\x10FFFF 'symbol '|two words| 'λ "" "plain"
        "café" "λ→😀" (bytevector) (bytevector 0 127 255) (vector)))
(define shared (list 1 2))
(define twice (vector shared shared))
(define ring (list 'a 'b))
(set-cdr! (cdr ring) ring)
(define several (values 1 2))
(define failure (guard (e (#t e)) (error "it broke:" shared 2)))
(define unreadable (guard (e (#t e)) (read (open-input-string "(1"))))
(define malformed (guard (e (#t e)) (eval '(if) (interaction-environment))))
(define builtins (list car map current-output-port call/cc))

(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
(define origin (make-point 0 shared))
(define (make-boxes)
  (define-record-type box (box content) box? (content unbox))
  (list (box 7) box? unbox))
(define boxes (make-boxes))
(define other-boxes (make-boxes))

;;; Closures, with a free variable in each of the places where the optimiser may leave one.

(define (make-account balance)
  (cons (lambda (amount) (set! balance (+ balance amount)) balance) (lambda () balance)))
(define account (make-account 10))
((car account) 5)

(define over-constant (let ((k 3)) (let ((alias k)) (lambda (x) (* alias x)))))
(define over-alias ((lambda (a) (let ((b a)) (lambda () (list a b)))) shared))
(define over-label
  ((lambda (n) (define (finish x) (list x n)) (lambda (flag) (if flag (finish 1) (finish 2)))) 9))
(define over-lifted
  ((lambda (n)
     (define (even n2) (if (= n2 0) n (odd (- n2 1))))
     (define (odd n2) (if (= n2 0) (- n) (even (- n2 1))))
     (case-lambda ((a) (list (even a))) ((a b) (list (even a) (odd b)))))
   4))
(define over-closed
  (let ()
    (define (square x) (* x x))
    (define (identity x) x)
    (list (lambda (x) (+ (square x) (square 2))) (lambda () identity) identity)))
(define over-enclosing
  ((lambda (step)
     (define (from n) (cons n (lambda () (list (from (+ n step))))))
     (car (list (from 0))))
   2))
(define over-known
  ((lambda (a b c d e f)
     (define (sum x y) (+ x y a b c d e f))
     (lambda (x) (+ (sum x 1) (sum x 2))))
   1 2 3 4 5 6))
(define over-dead ((lambda (x) (lambda () (define (unused) x) 'alive)) shared))
(define itself (letrec ((self (lambda () self))) self))
(define itself-with-value ((lambda (x) (letrec ((self (lambda () (cons x self)))) self)) 1))
(define too-early #f)
(guard (e (#t #f))
  (letrec ((a (begin (set! too-early (lambda () b)) (raise 'stop))) (b 2)) a))
(define over-elements
  (let ((names (map (lambda (n) (string->symbol (string-append "v" (number->string n)))) (iota 210))))
    (eval `(let () ,@(map (lambda (name n) `(define ,name (list ,n))) names (iota 210))
             (lambda () (set! v209 (cons 'more v209)) (list v0 v205 v209)))
          (interaction-environment))))

(define (count-down n) "Counts to zero." (if (= n 0) 'done (count-down (- n 1))))
(define (rest-of a . more) more)
(define (split) (let-values (((q r) (floor/ 7 2))) (list q r)))
(define (safely thunk) (guard (e ((symbol? e) e)) (thunk)))
(define (rate) 1)
(define (price) (* 10 (rate)))
(define total 0)
(define (add! n) (set! total (+ total n)) total)
(define (later) (not-yet-defined))
(define (literal) '(a b))
(define the-literal (literal))
(define (square x) 'shadowed)

;;; Promises, parameters, tables and other libraries.

(define forcings 0)
(define forced (delay (begin (set! forcings (+ forcings 1)) 'once)))
(force forced)
(define unforced (delay-force (delay (begin (set! forcings (+ forcings 10)) 'late))))
(define naturals (stream-from 0))
(stream-ref naturals 3)
(define width (make-parameter 4 (lambda (n) (* n 2))))

(define keys (list 'name "text" '(1 (two) #(3.5 "x")) (expt 3 80) 2/3 1+i 1e300 #\λ #u8(1 2) -7 #t
                   (list origin car)))
(define by-content (make-hash-table))
(for-each (lambda (key n) (hash-table-set! by-content key n)) keys (iota 12))
(define by-identity (make-hash-table eq?))
(for-each (lambda (key) (hash-table-set! by-identity key key)) (list shared origin car 'name))
(define by-own-hash (make-hash-table string-ci=? string-ci-hash))
(hash-table-set! by-own-hash "Key" 1)
(define hashes (map hash keys))
(define source (make-random-source))
(define draw (random-source-make-integers source))
(draw 1000000)
(define next-draw
  (let ((copy (make-random-source)))
    (random-source-state-set! copy (random-source-state-ref source))
    ((random-source-make-integers copy) 1000000)))
(define comparator (make-default-comparator))

;;; Ports.

(define half-read (open-input-string "#!fold-case ONE TWO λ"))
(read half-read)
(define half-written (open-output-string))
(write 'λ half-written)
(define bytes-in (open-input-bytevector (bytevector 1 2 3)))
(read-u8 bytes-in)
(define bytes-out (open-output-bytevector))
(write-u8 200 bytes-out)
(define closed (open-input-string "x"))
(close-port closed)
(define console (list (current-input-port) (current-output-port) (current-error-port)))

;;; Macros, libraries and environments.

(define-syntax swap!
  (syntax-rules () ((_ a b) (let ((held a)) (set! a b) (set! b held)))))
(define-syntax shapes
  (syntax-rules ::: (to _)
    ((_ _) 'underscore)
    ((_ "text" 1) 'constants)
    ((_ a to b) '(a ... b))
    ((_ #(a b :::) :::) '((a b) ::: :::))
    ((_ a ::: (z) . tail) '#(z tail a :::))))
(define-syntax define-counter
  (syntax-rules ()
    ((_ name)
     (begin (define count 0)
            (define-syntax name
              (syntax-rules () ((_ _ x (... ...)) (begin (set! count (+ count x (... ...))) count))))))))
(define-counter tick)
(define-counter tock)
(tick by 1 2)

(define-library (sample stack)
  (import (scheme base))
  (export push! (rename contents stack) depth)
  (begin (define items '())
         (define depth 0)
         (define (contents) items)
         (define-syntax push!
           (syntax-rules () ((_ x) (begin (set! items (cons x items)) (set! depth (+ depth 1))))))))
(import (prefix (sample stack) s:) (rename (only (scheme base) if) (if when-else)))
(s:push! 'first)

(define sandbox (environment '(scheme base)))
(eval '(define secret 42) sandbox)
(define top (interaction-environment))

(define (doubled x) (list x x))
(define-macro (twice-over form) `(list ,@(doubled form)))
(define-syntax either
  (er-macro-transformer
   (lambda (form rename compare)
     `(,(rename 'let) ((,(rename 'first) ,(cadr form)))
        (,(rename 'if) ,(rename 'first) ,(rename 'first) ,(caddr form))))))
(define stale-rename #f)
(define-syntax leak (er-macro-transformer (lambda (form rename compare) (set! stale-rename rename) 0)))
(leak)
(define (catching) (catch 'out (fluid-let ((total 'inside)) (throw 'out total))))

(define nameless (gensym))
(define nameless-again nameless)
(define (binding-three environment) (bind 'c 3 (bind nameless 2 (bind 'a 1 environment))))
(define environments (map binding-three (list (null-environment) (null-environment 'tree))))
(define extended (map (lambda (environment) (bind 'd 4 environment)) environments))
(define readers (map (lambda (environment) (eval '(lambda () a) environment)) environments))

;;; What cannot be kept.

(define captured (call/cc (lambda (k) k)))
(define file (open-input-file "tests/scheme/checks.scm"))
(define earlier (checkpoint))

'ready
