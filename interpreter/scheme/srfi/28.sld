;;; SRFI 28: basic format strings.

(define-library (srfi 28)
  (import (tarry internal))
  (export format)
  (begin
    (define (format template . objects)
      "Fills a template: ~a displays an object, ~s writes one, ~% is a newline and ~~ a tilde."
      (let ((size (%string-size 'format template))
            (port (open-output-string)))
        (let loop ((i 0) (objects objects))
          (define (print-next print)
            (when (null? objects) (%fail 'format "too few objects for the template" template))
            (print (car objects) port)
            (loop (+ i 2) (cdr objects)))
          (define (put character width)
            (write-char character port)
            (loop (+ i width) objects))
          (cond ((= i size) (get-output-string port))
                ((not (char=? (string-ref template i) #\~)) (put (string-ref template i) 1))
                (else
                 (case (and (< (+ i 1) size) (string-ref template (+ i 1)))
                   ((#\a #\A) (print-next display))
                   ((#\s #\S) (print-next write))
                   ((#\%) (put #\newline 2))
                   ((#\~) (put #\~ 2))
                   (else (%fail 'format "expected ~a, ~s, ~% or ~~, got"
                                (substring template i (min (+ i 2) size))))))))))))
