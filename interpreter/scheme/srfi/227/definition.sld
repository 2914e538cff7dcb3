;;; SRFI 227's forms of definition.

(define-library (srfi 227 definition)
  (import (scheme base) (srfi 227))
  (export define-optionals define-optionals*)
  (begin
    (define-syntax define-optionals
      (syntax-rules ()
        "(define-optionals (name . formals) body ...)
Defines the name as an opt-lambda."
        ((_ (name . formals) body more ...) (define name (opt-lambda formals body more ...)))))

    (define-syntax define-optionals*
      (syntax-rules ()
        "(define-optionals* (name . formals) body ...)
Defines the name as an opt*-lambda."
        ((_ (name . formals) body more ...) (define name (opt*-lambda formals body more ...)))))))
