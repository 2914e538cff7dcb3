;;; SRFI 180: writing. The text has no white space, and escapes only what it must.

;; A procedure that takes strings.
(define (open-output who target)
  (cond ((procedure? target) target)
        ((and (output-port? target) (textual-port? target))
         (lambda (text) (write-string text target)))
        (else (%fail who "expected a textual output port or an accumulator, got" target))))

(define (check-atom object)
  (unless (or (string? object) (boolean? object) (json-null? object) (exact-integer? object)
              (and (real? object) (inexact? object) (finite? object)))
    (json-error "the object has no form in JSON" object)))

(define (write-text text emit)
  (emit "\"")
  (let loop ((start 0) (index 0))
    (if (= index (string-length text))
        (emit (substring text start index))
        (let ((char (string-ref text index)))
          (if (or (char<? char #\space) (char=? char #\") (char=? char #\\))
              (let ((short (assv char short-escapes)))
                (emit (substring text start index))
                (emit (if short
                          (string #\\ (cdr short))
                          (string-append "\\u" (four-hex-digits (char->integer char)))))
                (loop (+ index 1) (+ index 1)))
              (loop start (+ index 1))))))
  (emit "\""))

(define (write-atom object emit)
  (cond ((string? object) (write-text object emit))
        ((number? object) (emit (number->string object)))
        ((boolean? object) (emit (if object "true" "false")))
        (else (emit "null"))))

;; `open` has the event that ends each array and object that is open, and `state` says what was
;; written last. An event is checked before any of it is written.
(define (make-writer emit)
  (define state 'nothing)
  (define open '())

  (define (wants-key?)
    (and (pair? open) (eq? (car open) 'object-end) (not (eq? state 'key))))

  (define (separate! next)
    (case state
      ((key) (emit ":"))
      ((value) (emit ",")))
    (set! state next))

  (define (enter! text ending)
    (separate! 'nothing)
    (set! open (cons ending open))
    (emit text))

  (lambda (event)
    (cond ((eof-object? event)
           (when (pair? open) (json-error "the events ended before" (car open))))
          ((memq event '(array-end object-end))
           (unless (and (pair? open) (eq? event (car open)) (not (eq? state 'key)))
             (json-error "the event is out of place" event))
           (set! open (cdr open))
           (set! state 'value)
           (emit (if (eq? event 'array-end) "]" "}")))
          ((and (null? open) (eq? state 'value))
           (json-error "the value is already complete, so this is out of place" event))
          ((wants-key?)
           (unless (string? event) (json-error "a key must be a string" event))
           (separate! 'key)
           (write-text event emit))
          ((eq? event 'array-start) (enter! "[" 'array-end))
          ((eq? event 'object-start) (enter! "{" 'object-end))
          (else (check-atom event)
                (separate! 'value)
                (write-atom event emit)))))

(define (json-accumulator target)
  "An accumulator of one JSON value's events, which writes to a port or an accumulator of strings."
  (make-writer (open-output 'json-accumulator target)))

;; Passes the object's events to `accumulate`. A value that contains itself comes back to the
;; landmark, which is the container at the last depth that was a power of two.
(define (for-each-event accumulate object)
  (let visit ((object object) (depth 1) (landmark #f) (next-landmark 1))
    (define (visit-inner inner)
      (if (= depth next-landmark)
          (visit inner (+ depth 1) object (* depth 2))
          (visit inner (+ depth 1) landmark next-landmark)))
    (define (visit-entry entry)
      (unless (and (pair? entry) (symbol? (car entry)))
        (json-error "an object's entry must be a pair whose car is a symbol" entry))
      (accumulate (symbol->string (car entry)))
      (visit-inner (cdr entry)))
    (cond ((not (or (vector? object) (list? object)))
           (check-atom object)
           (accumulate object))
          ((eq? object landmark) (json-error "the object contains itself" object))
          ((vector? object)
           (accumulate 'array-start)
           (vector-for-each visit-inner object)
           (accumulate 'array-end))
          (else
           (accumulate 'object-start)
           (for-each visit-entry object)
           (accumulate 'object-end)))))

(define-with-defaults (json-write object (target (current-output-port)))
  "Writes the object as JSON to a port or an accumulator of strings, or nothing if it cannot."
  (let ((emit (open-output 'json-write target)))
    (for-each-event values object)
    (for-each-event (make-writer emit) object)))
