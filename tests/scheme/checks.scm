;;; What the Scheme tests are written with. A failed check prints a line to the error port.

(define-library (checks)
  (import (scheme base) (scheme write))
  (export check check-error checks-made)
  (begin
    (define count 0)
    (define (checks-made) count)

    (define (report-failure expression . parts)
      (let ((port (current-error-port)))
        (write expression port)
        (for-each (lambda (part) (display " " port) (write part port)) parts)
        (newline port)))

    (define (error-text object)
      (let ((port (open-output-string)))
        (cond ((error-object? object)
               (display (error-object-message object) port)
               (for-each (lambda (irritant) (display " " port) (write irritant port))
                         (error-object-irritants object)))
              (else (write object port)))
        (get-output-string port)))

    (define (text-contains? text part)
      (let search ((start 0))
        (and (<= (+ start (string-length part)) (string-length text))
             (or (string=? part (substring text start (+ start (string-length part))))
                 (search (+ start 1))))))

    (define (run-check expression thunk expected)
      (set! count (+ count 1))
      (guard (object (#t (report-failure expression 'raised (error-text object))))
        (let ((result (thunk)))
          (unless (equal? result expected)
            (report-failure expression 'gave (list result) 'and 'not (list expected))))))

    (define (run-error-check expression thunk part)
      (set! count (+ count 1))
      (guard (object (#t (unless (text-contains? (error-text object) part)
                           (report-failure expression 'raised (error-text object) 'without part))))
        (report-failure expression 'gave (call-with-values thunk list) 'and 'no 'error)))

    (define-syntax check
      (syntax-rules (=>)
        ((_ expression => datum) (run-check 'expression (lambda () expression) 'datum))))

    (define-syntax check-error
      (syntax-rules ()
        ((_ expression part) (run-error-check 'expression (lambda () expression) part))))))

(import (checks))
