;;; Optional arguments, for the libraries that include this file.

;; (define-with-defaults (name required ... (optional default) ...) "documentation" body ...)
;; A default may refer to the parameters before it.
(define-syntax define-with-defaults
  (syntax-rules ()
    ((_ (name parameter ...) documentation body ...)
     (%define-clauses name () (parameter ...) (documentation) () (body ...)))))

;; Makes one case-lambda clause for each count of arguments. The first takes the documentation.
(define-syntax %define-clauses
  (syntax-rules ()
    ((_ name (given ...) () (documentation ...) (clause ...) (body ...))
     (define name (case-lambda clause ... ((given ...) documentation ... body ...))))
    ((_ name (given ...) ((optional default) more ...) (documentation ...) (clause ...) body)
     (%define-clauses name (given ... optional) (more ...) ()
                      (clause ... ((given ...) documentation ... (name given ... default)))
                      body))
    ((_ name (given ...) (required more ...) documentation clauses body)
     (%define-clauses name (given ... required) (more ...) documentation clauses body))))
