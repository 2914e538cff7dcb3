#lang racket/base
;;; What Racket lacks of the R7RS that the programs use. Its pairs stay immutable.
(require racket/promise (for-syntax racket/base racket/syntax)
         (only-in racket/base [inexact->exact exact] [exact->inexact inexact]
                  [make-bytes make-bytevector] [bytes-ref bytevector-u8-ref]
                  [bytes-set! bytevector-u8-set!]))
(define-syntax-rule (guard (name clause ...) body ...)
  (with-handlers ([(lambda (name) #t) (lambda (name) (cond clause ... [else (raise name)]))])
    body ...))
(define-syntax-rule (define-each value name ...) (begin (define name value) ...))
(define-syntax (define-record-type form)
  (syntax-case form ()
    [(_ name (constructor argument ...) predicate (field accessor modifier ...) ...)
     (let ([named (lambda (pattern)
                    (for/list ([one (syntax->list #'(field ...))])
                              (format-id #'type pattern one)))])
       (with-syntax ([(get ...) (named "type-~a")] [(set ...) (named "set-type-~a!")])
         #'(begin
             (struct type (field ...) #:mutable #:authentic #:sealed #:constructor-name constructor)
             (define predicate type?)
             (define-each get accessor) ...
             (define-each set modifier ...) ...)))]))
