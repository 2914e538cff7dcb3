;;; (tarry control): catch and throw, fluid-let, and the running of procedural macros.

;; Catchers are kept among the bindings of parameters, as (%catcher tag . continuation).
(define %catcher (list 'catcher))

(define (%catch tag thunk)
  (call/cc
   (lambda (return)
     (let ((outer (%parameters)))
       (%set-parameters! (cons (cons %catcher (cons tag return)) outer))
       (let ((result (thunk)))
         (%set-parameters! outer)
         result)))))

(define-syntax catch
  (syntax-rules ()
    "(catch tag body ...)
Evaluates the body. A throw with an eqv? tag ends it, and gives its value."
    ((_ tag body more ...) (%catch tag (lambda () body more ...)))))

(define (throw tag value)
  "Returns the value from the innermost catch whose tag is eqv? to this one."
  (let search ((rest (%parameters)))
    (cond ((null? rest) (%fail 'throw "there is no catch for the tag" tag))
          ((and (eq? (caar rest) %catcher) (eqv? (cadar rest) tag)) ((cddar rest) value))
          (else (search (cdr rest))))))

;; A request may be stopped between any two steps. So `restore` is on the list of fluids for longer
;; than the variables are changed, and does no harm if it runs twice.
(define (%fluid-let save install remember restore thunk)
  (dynamic-wind
   (lambda () (save) (%set-fluids! (cons restore (%fluids))) (install))
   thunk
   (lambda () (remember) (restore) (%set-fluids! (cdr (%fluids))))))

(define (%restore-fluids)
  (for-each (lambda (restore) (restore)) (%fluids)))

(define-syntax %name-fluids
  (syntax-rules ()
    ((_ () ((name value inside outside) ...) thunk)
     (let ((inside value) ... (outside #f) ...)
       (%fluid-let (lambda () (set! outside name) ... #t)
                   (lambda () (set! name inside) ... #t)
                   (lambda () (set! inside name) ... #t)
                   (lambda () (set! name outside) ... #t)
                   thunk)))
    ((_ ((name value) more ...) (named ...) thunk)
     (%name-fluids (more ...) (named ... (name value inside outside)) thunk))))

(define-syntax fluid-let
  (syntax-rules ()
    "(fluid-let ((name value) ...) body ...)
Assigns existing variables while control is in the body. However it leaves, they are restored."
    ((_ ((name value) ...) body more ...)
     (%name-fluids ((name value) ...) () (lambda () body more ...)))))

;; The expander waits below this call, so control must leave it by returning, and only once. Every
;; way out passes the after thunk, which turns it into a return.
(define (%run-macro procedure arguments)
  (let ((entered? #f)
        (answer #f))
    (call/cc
     (lambda (return)
       (define (finish succeeded? object)
         (set! answer (cons succeeded? object))
         (return #f))
       (dynamic-wind
        (lambda ()
          (when entered?
            (%set-handlers! '())
            (error "a continuation cannot go back into a macro that has been expanded"))
          (set! entered? #t))
        (lambda ()
          (with-exception-handler
           (lambda (object) (finish #f object))
           (lambda ()
             (call-with-values (lambda () (apply procedure arguments))
               (lambda (result) (finish #t result))))))
        (lambda () (return #f)))))
    (or answer
        (cons #f (guard (escape (#t escape)) (error "control cannot jump out of a macro"))))))

(define (%run-renaming-macro procedure form expansion)
  (define (rename symbol)
    (unless (symbol? symbol) (%fail 'rename "expected a symbol, got" symbol))
    (%rename expansion symbol))
  (%run-macro procedure (list form rename (lambda (a b) (%compare expansion a b)))))

(define macroexpand
  (case-lambda
    ((form environment)
     "Transforms the form until it is not the use of a macro. Its parts are left as they are."
     (%macroexpand form (%as-top-level environment)))
    ((form) (macroexpand form (interaction-environment)))))

;; A function of the host. C++ makes one by copying the prototype with another name in its closure.
(define (%host-function name)
  (define (client-function . arguments) (%call-back name arguments))
  client-function)

(define %host-function-prototype (%host-function ""))
