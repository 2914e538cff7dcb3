;;; Procedures with optional and keyword parameters, as Guile writes them.

(define-library (tarry common optionals)
  (import (tarry internal))
  (export lambda* define*)
  (begin
    (define (keyword? object)
      (and (symbol? object)
           (let ((name (symbol->string object)))
             (and (> (string-length name) 2) (string=? (substring name 0 2) "#:")))))

    ;; The arguments after the last one for `name`'s keyword, starting with its value, or #f.
    (define (find-keyword name arguments)
      (let ((keyword (string->symbol (string-append "#:" (symbol->string name)))))
        (let loop ((rest arguments) (found #f))
          (cond ((or (null? rest) (null? (cdr rest))) found)
                ((keyword? (car rest))
                 (loop (cddr rest) (if (eq? (car rest) keyword) (cdr rest) found)))
                (else (loop (cdr rest) found))))))

    ;; What is left of the arguments must be the keywords of `names`, each with a value.
    (define (check-keywords who names arguments)
      (unless (null? arguments)
        (let ((first (car arguments)))
          (cond ((not (and (pair? names) (keyword? first)))
                 (%fail who "too many arguments, from" first))
                ((not (memq (string->symbol (string-copy (symbol->string first) 2)) names))
                 (%fail who "unknown keyword" first))
                ((null? (cdr arguments)) (%fail who "expected a value after" first))
                (else (check-keywords who names (cddr arguments)))))))

    ;; `test` if the parameters have a #:key section, and otherwise #f.
    (define-syntax if-keywords
      (syntax-rules (#:key)
        ((_ (#:key . more) test) test)
        ((_ (parameter . more) test) (if-keywords more test))
        ((_ tail test) #f)))

    ;; (bind section who arguments (key ...) parameters body ...) binds the parameters one by one, so
    ;; that each default sees those before it. The variable `arguments` holds those that are left.
    (define-syntax bind
      (syntax-rules (optional key #:key #:rest #:allow-other-keys)
        ((_ section who arguments (name ...) () body ...)
         (begin (check-keywords 'who '(name ...) arguments) (let () body ...)))
        ((_ section who arguments names (#:allow-other-keys) body ...) (let () body ...))
        ((_ section who arguments names (#:allow-other-keys . more) body ...)
         (bind section who arguments names more body ...))
        ((_ section who arguments names (#:rest rest) body ...) (let ((rest arguments)) body ...))
        ((_ section who arguments names (#:key . more) body ...)
         (bind key who arguments names more body ...))
        ((_ optional who arguments names ((name default) . more) body ...)
         (let* ((given? (and (pair? arguments) (not (if-keywords more (keyword? (car arguments))))))
                (name (if given? (car arguments) default))
                (left (if given? (cdr arguments) arguments)))
           (bind optional who left names more body ...)))
        ((_ key who arguments names ((name default) . more) body ...)
         (let* ((found (find-keyword 'name arguments)) (name (if found (car found) default)))
           (bind key who arguments (name . names) more body ...)))
        ((_ section who arguments names ((part ...) . more) body ...)
         (syntax-error "expected a name or (name default), got" (part ...)))
        ((_ section who arguments names (name . more) body ...)
         (bind section who arguments names ((name #f) . more) body ...))
        ((_ section who arguments names rest body ...) (let ((rest arguments)) body ...))))

    ;; Gathers the required parameters.
    (define-syntax procedure
      (syntax-rules (#:optional #:key #:rest)
        ((_ who (required ...) (#:optional . more) body ...)
         (lambda (required ... . arguments) (bind optional who arguments () more body ...)))
        ((_ who (required ...) (#:key . more) body ...)
         (lambda (required ... . arguments) (bind key who arguments () more body ...)))
        ((_ who (required ...) (#:rest rest) body ...) (lambda (required ... . rest) body ...))
        ((_ who (required ...) (name . more) body ...)
         (procedure who (required ... name) more body ...))
        ((_ who (required ...) tail body ...) (lambda (required ... . tail) body ...))))

    (define-syntax lambda*
      (syntax-rules ()
        "(lambda* (name ... #:optional parameter ... #:key parameter ... #:rest name) body ...)
A procedure with optional and keyword parameters. Each is a name or (name default)."
        ((_ parameters body more ...) (procedure lambda* () parameters body more ...))))

    (define-syntax define*
      (syntax-rules ()
        "(define* (name parameter ...) body ...)
Defines a procedure with the parameters of lambda*."
        ((_ (name . parameters) body more ...)
         (define name (procedure name () parameters body more ...)))
        ((_ name value) (define name value))))))
