;;; The constants, arithmetic and syntax of (tarry common).

(define-library (tarry common basics)
  (import (tarry internal) (srfi 2) (srfi 8) (srfi 26) (srfi 111))
  (export true false (rename not false?) nil null (rename null empty) void default-object?
          1+ (rename 1+ add1) (rename 1+ inc) 1- (rename 1- -1+) (rename 1- sub1) (rename 1- dec)
          (rename square sqr) cube exact->inexact inexact->exact exact-nonnegative-integer?
          exact-rational? exact-floor exact-ceiling exact-round exact-truncate
          (rename exact-floor floor->exact) (rename exact-ceiling ceiling->exact)
          (rename exact-round round->exact) (rename exact-truncate truncate->exact)
          bitwise-and bitwise-ior (rename bitwise-ior bitwise-or) bitwise-xor bitwise-not
          arithmetic-shift (rename bitwise-and logand) (rename bitwise-ior logior)
          (rename bitwise-xor logxor) (rename bitwise-not lognot) (rename arithmetic-shift ash)
          (rename bitwise-and bit-and) (rename bitwise-ior bit-or) (rename bitwise-xor bit-xor)
          bit-count (rename bit-count logcount) integer-length
          atom? identity const compose symbol-append symbol<? gensym
          (rename gensym generate-uninterned-symbol) box box? unbox set-box!
          runtime real-time (rename real-time real-time-clock) current-milliseconds load-option
          (rename lambda λ) named-lambda (rename define define-integrable) define-syntax-rule
          assert while dotimes fluid-let receive and-let* cut cute let/cc (rename let/cc letcc)
          (rename let/cc let/ec) (rename call/cc call/ec)
          (rename call/cc call-with-escape-continuation))
  (begin
    (define true #t)
    (define false #f)
    (define nil '())
    (define null nil)

    (define (default-object? object)
      "Whether the object is #!default, the value of an #!optional parameter with no argument."
      (eq? object #!default))

    (define-documentation
      (true "The boolean #t.")
      (false "The boolean #f.")
      (nil "The empty list.")
      (null "The empty list."))

    (define (void . ignored) "The value of an expression that has no useful one." (%nothing))

    (define (1+ z) "Adds one." (if (number? z) (+ z 1) (%fail '1+ "expected a number, got" z)))
    (define (1- z) "Subtracts one." (if (number? z) (- z 1) (%fail '1- "expected a number, got" z)))

    (define (cube z)
      "Raises a number to the third power."
      (if (number? z) (* z z z) (%fail 'cube "expected a number, got" z)))

    (define (exact-nonnegative-integer? object)
      "Whether the object is an exact integer that is not negative."
      (and (exact-integer? object) (>= object 0)))

    (define (exact-rational? object)
      "Whether the object is an exact integer or ratio."
      (and (rational? object) (exact? object)))

    (define (exactly who x)
      (if (rational? x) (exact x) (%fail who "expected a finite real number, got" x)))

    (define (exact-floor x) "Rounds down to an exact integer." (floor (exactly 'exact-floor x)))
    (define (exact-ceiling x) "Rounds up to an exact integer." (ceiling (exactly 'exact-ceiling x)))
    (define (exact-round x) "Rounds to the nearest exact integer." (round (exactly 'exact-round x)))

    (define (exact-truncate x)
      "Rounds towards zero to an exact integer."
      (truncate (exactly 'exact-truncate x)))

    (define (atom? object) "Whether the object is not a pair." (not (pair? object)))
    (define (identity object) "The object itself." object)
    (define (const object) "A procedure that always gives the object." (lambda ignored object))

    (define (compose . procedures)
      "A procedure that calls the last of these, and passes the values of each to the one before."
      (for-each (lambda (procedure) (%check-procedure 'compose procedure)) procedures)
      (let chain ((rest procedures))
        (cond ((null? rest) values)
              ((null? (cdr rest)) (car rest))
              (else (let ((outer (car rest)) (inner (chain (cdr rest))))
                      (lambda arguments
                        (call-with-values (lambda () (apply inner arguments)) outer)))))))

    (define (names-of who symbols)
      (map (lambda (object)
             (if (symbol? object)
                 (symbol->string object)
                 (%fail who "expected a symbol, got" object)))
           symbols))

    (define (symbol-append . symbols)
      "The symbol whose name is the names of these, joined."
      (string->symbol (apply string-append (names-of 'symbol-append symbols))))

    (define (symbol<? a b . more)
      "Whether the names of the symbols are in increasing order."
      (apply string<? (names-of 'symbol<? (cons a (cons b more)))))

    (define (runtime)
      "Microseconds since an arbitrary moment, as an exact integer."
      (quotient (current-jiffy) (quotient (jiffies-per-second) 1000000)))

    (define (real-time)
      "Milliseconds since an arbitrary moment, as a float."
      (/ (runtime) 1e3))

    (define (current-milliseconds)
      "Milliseconds since the start of 1970, as an exact integer."
      (exact (floor (* 1000 (current-second)))))

    (define (load-option name)
      "Checks for an option of MIT Scheme: format or hash-table. They need no loading."
      (unless (memq name '(format hash-table))
        (%fail 'load-option "Tarry does not have this option of MIT Scheme:" name)))

    (define-syntax named-lambda
      (syntax-rules ()
        "(named-lambda (name parameter ...) body ...)
A procedure that has the name, in backtraces and within its own body."
        ((_ (name . formals) body more ...) (letrec ((name (lambda formals body more ...))) name))))

    (define-syntax define-syntax-rule
      (syntax-rules ()
        "(define-syntax-rule (name pattern ...) template)
Defines a macro that has one rule."
        ((_ (name . pattern) template)
         (define-syntax name (syntax-rules () ((_ . pattern) template))))
        ((_ (name . pattern) documentation template)
         (define-syntax name (syntax-rules () documentation ((_ . pattern) template))))))

    (define-syntax assert
      (syntax-rules ()
        "(assert expression irritant ...)
The value of the expression. If that is #f, raises an error with the expression and the irritants."
        ((_ expression irritant ...)
         (or expression (%fail 'assert "assertion failed" 'expression irritant ...)))))

    (define-syntax while
      (syntax-rules ()
        "(while test body ...)
Runs the body again and again, for as long as the test is true."
        ((_ test body ...) (let again () (when test body ... (again))))))

    (define-syntax dotimes
      (syntax-rules ()
        "(dotimes (name count [result]) body ...)
Runs the body with the name bound to each integer from 0 to below the count."
        ((_ (name count result ...) body ...)
         (let ((end count)) (do ((name 0 (+ name 1))) ((>= name end) result ...) body ...)))))

    (define-syntax let/cc
      (syntax-rules ()
        "(let/cc name body ...)
Runs the body with the name bound to its continuation."
        ((_ name body more ...) (call/cc (lambda (name) body more ...)))))))
