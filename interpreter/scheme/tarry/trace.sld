;;; (tarry trace): shows the calls of chosen procedures, and their results.
;;;
;;; Tracing defines the procedure's variable again. That withdraws all code that inlined the
;;; procedure or called it directly, and leaves nothing slower once it is untraced. `trace` is a
;;; procedure and not a macro, so that it cannot disturb a program with a `trace` of its own.

(define-library (tarry trace)
  (import (tarry internal))
  (export trace untrace)
  (begin
    (define-record-type <tracing>
      (make-tracing name original wrapper)
      tracing?
      (name tracing-name)
      (original tracing-original)
      (wrapper tracing-wrapper))

    (define-session-state tracings '())

    (define (select keep? items)
      (cond ((null? items) '())
            ((keep? (car items)) (cons (car items) (select keep? (cdr items))))
            (else (select keep? (cdr items)))))

    ;; A new definition of a name ends its tracing.
    (define (live-tracings)
      (select (lambda (tracing)
                (eq? (%variable-procedure (tracing-name tracing)) (tracing-wrapper tracing)))
              (tracings)))

    (define deepest-drawn 12)
    (define room-for-a-value 100)

    ;; It goes to the console, so that it does not mix with what the program writes to a port.
    (define (write-row depth before items after)
      (let ((port (%console-output-port)))
        (do ((i 0 (+ i 1))) ((= i (min depth deepest-drawn))) (write-string "| " port))
        (when (> depth deepest-drawn)
          (for-each (lambda (x) (display x port)) (list "[" depth "] ")))
        (write-string before port)
        (let loop ((items items) (gap ""))
          (unless (null? items)
            (write-string gap port)
            (write-string (%elided-text (car items) room-for-a-value) port)
            (loop (cdr items) " ")))
        (write-string after port)))

    ;; The innermost traced call, as a pair of its depth and the continuation of its body, or #f.
    (define innermost (%make-parameter (cons 'parameter 'trace) values (lambda () #f)))

    (define (call-traced name procedure arguments)
      (call/cc
       (lambda (here)
         (let* ((outer (innermost))
                (is-tail-call (and outer (%same-continuation? here (cdr outer))))
                (depth (cond (is-tail-call (car outer)) (outer (+ (car outer) 1)) (else 0)))
                (call (cons depth #f)))
           (write-row depth "(" (cons name arguments) ")\n")
           ;; A tail call shares its caller's result, so it needs no frame of its own.
           (if is-tail-call
               (apply procedure arguments)
               (call-with-values
                   (lambda ()
                     (parameterize ((innermost call))
                       (call/cc (lambda (body) (set-cdr! call body) (apply procedure arguments)))))
                 (lambda results
                   (write-row depth (if (null? results) "=>" "=> ") results "\n")
                   (apply values results))))))))

    (define (names-of who target)
      (cond ((symbol? target)
             (if (%variable-procedure target)
                 (list target)
                 (%fail who "no top-level procedure is named" target)))
            ((not (procedure? target)) (%fail who "expected a procedure or its name, got" target))
            (else (let ((names (%variables-holding target)))
                    (if (null? names) (%fail who "no top-level variable holds" target) names)))))

    (define (all-names who targets)
      (apply append (map (lambda (target) (names-of who target)) targets)))

    (define (trace! name)
      (unless (memq name (map tracing-name (tracings)))
        (let ((original (%variable-procedure name)))
          (define (traced . arguments) (call-traced name original arguments))
          (tracings (cons (make-tracing name original traced) (tracings)))
          (%redefine! name traced))))

    (define (trace . procedures)
      "Shows the calls and results of these procedures or names, and lists all that are traced."
      (let ((names (all-names 'trace procedures)))
        (tracings (live-tracings))
        (for-each trace! names)
        (reverse (map tracing-name (tracings)))))

    (define (untrace . procedures)
      "Stops tracing these procedures, or with none, all. Lists those that are still traced."
      (let ((names (all-names 'untrace procedures)))
        (for-each (lambda (tracing)
                    (when (or (null? procedures) (memq (tracing-name tracing) names))
                      (%redefine! (tracing-name tracing) (tracing-original tracing))))
                  (live-tracings))
        (trace)))))
