;;; Primitives that programs often pass as arguments. A call of one through its closure, with this
;;; many arguments, runs the machine code of the procedure beside it and stays out of C++.

(define-syntax %list-shortcuts
  (syntax-rules ()
    ((_ (parameters primitive ...) ...)
     (append (list (cons primitive (lambda parameters (primitive . parameters))) ...) ...))))

(define %shortcuts
  (%list-shortcuts
   ((a) car cdr cadr cddr not null? pair? symbol? number? zero? even? odd? list values)
   ((a b) + - * = < > <= >= quotient remainder modulo cons eq? eqv? equal? char=? char<?
    vector-ref)))
