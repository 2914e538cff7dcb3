;;; SRFI 180: JSON, as RFC 8259 defines it.
;;;
;;; An array is a vector, an object is an association list whose keys are symbols, and null is the
;;; symbol null. An event is a string, a number, a boolean, or one of the symbols null, array-start,
;;; array-end, object-start and object-end.

(define-library (srfi 180)
  (import (scheme base)
          (scheme case-lambda)
          (scheme inexact)
          (only (tarry internal) %fail %check-procedure))
  (export json-error? json-error-reason json-null?
          json-nesting-depth-limit json-number-of-character-limit
          json-generator json-fold json-read json-lines-read json-sequence-read
          json-accumulator json-write)
  (begin
    ;; A JSON error is an error object whose message is this very string.
    (define error-message (string-copy "JSON error:"))

    (define (json-error reason . irritants)
      (apply error error-message reason irritants))

    (define (json-error? object)
      "Whether the object is an error that this library raised."
      (and (error-object? object) (eq? (error-object-message object) error-message)))

    (define (json-error-reason object)
      "A string that says what was wrong."
      (unless (json-error? object)
        (%fail 'json-error-reason "expected a JSON error, got" object))
      (car (error-object-irritants object)))

    (define (json-null? object)
      "Whether the object is the symbol null."
      (eq? object 'null))

    ;; Each character that has a short escape, with the letter that follows the backslash.
    (define short-escapes
      '((#\" . #\") (#\\ . #\\) (#\backspace . #\b) (#\xC . #\f) (#\newline . #\n)
        (#\return . #\r) (#\tab . #\t))))
  (include "optional-arguments.scm" "180-reading.scm" "180-writing.scm"))
