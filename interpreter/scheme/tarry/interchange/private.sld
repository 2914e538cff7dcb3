;;; What (tarry json) and (tarry csv) share: options, and files that stand for ports.

(define-library (tarry interchange private)
  (import (tarry internal))
  (export parse-options call-with-source split-destination write-pieces string-source)
  (begin
    (define (names-of options)
      (apply string-append
             (map (lambda (option) (string-append " " (symbol->string (car option)) ",")) options)))

    ;; `arguments` are names, each followed by its value. Each of `known` is a list of a name, its
    ;; default, a predicate, and what that expects. Returns a procedure from a name to its value.
    (define (parse-options who known arguments)
      (let loop ((rest arguments) (given '()))
        (if (null? rest)
            (lambda (name) (cadr (or (assq name given) (assq name known))))
            (let ((option (assq (car rest) known)))
              (unless option
                (%fail who (string-append "expected one of the options" (names-of known) " got")
                       (car rest)))
              (when (null? (cdr rest)) (%fail who "expected a value after the option" (car rest)))
              (unless ((caddr option) (cadr rest))
                (%fail who
                       (string-append "the option " (symbol->string (car rest)) " takes "
                                      (cadddr option) ", got")
                       (cadr rest)))
              (loop (cddr rest) (cons rest given))))))

    ;; Calls the procedure with a textual port for the source, which is one or the path of a file.
    (define (call-with-source who source procedure)
      (cond ((string? source) (call-with-input-file source procedure))
            ((and (input-port? source) (textual-port? source)) (procedure source))
            (else (%fail who "expected a path or a textual input port, got" source))))

    (define (string-source who string)
      (%string-size who string)
      (open-input-string string))

    ;; Returns the path or the port that `arguments` start with, or else the current output port,
    ;; and then the options.
    (define (split-destination who arguments)
      (cond ((or (null? arguments) (symbol? (car arguments)))
             (values (current-output-port) arguments))
            ((or (string? (car arguments))
                 (and (output-port? (car arguments)) (textual-port? (car arguments))))
             (values (car arguments) (cdr arguments)))
            (else (%fail who "expected a path or a textual output port, got" (car arguments)))))

    ;; The pieces are bytevectors of UTF-8. They are all made first, so that a value which cannot be
    ;; written leaves a file as it was.
    (define (write-pieces pieces destination)
      (if (string? destination)
          (call-with-port (open-binary-output-file destination)
            (lambda (port) (for-each (lambda (piece) (write-bytevector piece port)) pieces)))
          (for-each (lambda (piece) (write-string (utf8->string piece) destination)) pieces)))))
