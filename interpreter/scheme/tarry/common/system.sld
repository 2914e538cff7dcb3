;;; The procedures of (tarry common) on errors, environments and the process.

(define-library (tarry common system)
  (import (tarry internal))
  (export (rename error-object? error?) (rename error-object-message error-message)
          (rename error-object-irritants error-irritants) condition/report-string
          (rename get-environment-variable getenv) (rename command-line program-arguments)
          (rename load load-relative) current-time defined? primitive-eval eval-string)
  (begin
    (define (condition/report-string condition)
      "An error's message and irritants, as one string."
      (unless (error-object? condition)
        (%fail 'condition/report-string "expected an error object, got" condition))
      (let ((port (open-output-string)))
        (display (error-object-message condition) port)
        (for-each (lambda (irritant) (write-char #\space port) (write irritant port))
                  (error-object-irritants condition))
        (get-output-string port)))

    (define (current-time)
      "Seconds since the start of 1970, as an exact integer."
      (exact (floor (current-second))))

    (define (primitive-eval expression)
      "Evaluates the expression at top level."
      (eval expression (interaction-environment)))

    (define (eval-string text)
      "Evaluates each expression in the string at top level, and gives the value of the last."
      (unless (string? text) (%fail 'eval-string "expected a string, got" text))
      (let ((port (open-input-string text)))
        (let loop ((forms '()))
          (let ((form (read port)))
            (if (eof-object? form)
                (primitive-eval (cons 'begin (reverse forms)))
                (loop (cons form forms)))))))

    (define (defined? name)
      "Whether the symbol names a variable that has a value at top level."
      (unless (symbol? name) (%fail 'defined? "expected a symbol, got" name))
      (guard (error ((error-object? error) #f)) (primitive-eval name) #t))))
