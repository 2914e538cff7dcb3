;;; SRFI 227: optional arguments.

(define-library (srfi 227)
  (import (scheme base) (scheme case-lambda))
  (export opt-lambda opt*-lambda let-optionals let-optionals*)
  (begin
    (define-syntax opt-lambda
      (syntax-rules ()
        "(opt-lambda (required ... (optional default) ... [. rest]) body ...)
A procedure with optional parameters. A default sees none of the parameters."
        ((_ formals body more ...) (parse #f formals () () (body more ...)))))

    (define-syntax opt*-lambda
      (syntax-rules ()
        "(opt*-lambda (required ... (optional default) ... [. rest]) body ...)
Like opt-lambda, but a default sees the parameters before it."
        ((_ formals body more ...) (parse #t formals () () (body more ...)))))

    ;; Sorts the parameters into required and optional ones. The clauses that supply a default give
    ;; each an alias: its own name if defaults may see it, and otherwise a fresh one.
    (define-syntax parse
      (syntax-rules ()
        ((_ #t ((name default) . formals) required (optional ...) body)
         (parse #t formals required (optional ... (name name default)) body))
        ((_ #f ((name default) . formals) required (optional ...) body)
         (parse #f formals required (optional ... (name alias default)) body))
        ((_ #t (name . formals) (required ...) () body)
         (parse #t formals (required ... (name name)) () body))
        ((_ #f (name . formals) (required ...) () body)
         (parse #f formals (required ... (name alias)) () body))
        ((_ visible? (name . formals) required optional body)
         (syntax-error "after an optional parameter, expected (name default), got" name))
        ((_ visible? rest ((required alias) ...) ((optional other default) ...) body)
         (clauses self (alias ...) ((other default) ...)
                  (((required ... optional ... . rest) . body))))))

    ;; Each clause for too few arguments calls the procedure again with one more.
    (define-syntax clauses
      (syntax-rules ()
        ((_ self given () (clause ...)) (letrec ((self (case-lambda clause ...))) self))
        ((_ self (given ...) ((next default) more ...) (clause ...))
         (clauses self (given ... next) (more ...)
                  (clause ... ((given ...) (self given ... default)))))))

    (define-syntax let-optionals
      (syntax-rules ()
        "(let-optionals list formals body ...)
Binds the parameters of an opt-lambda to the elements of the list."
        ((_ items formals body more ...) (apply (opt-lambda formals body more ...) items))))

    (define-syntax let-optionals*
      (syntax-rules ()
        "(let-optionals* list formals body ...)
Binds the parameters of an opt*-lambda to the elements of the list."
        ((_ items formals body more ...) (apply (opt*-lambda formals body more ...) items))))))
