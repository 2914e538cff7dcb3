;;; SRFI 180: reading. Nothing after a value is taken from a port.

(define (make-limit who)
  (make-parameter +inf.0
                  (lambda (limit)
                    (if (real? limit) limit (%fail who "expected a real number, got" limit)))))

(define json-nesting-depth-limit (make-limit 'json-nesting-depth-limit))
(define json-number-of-character-limit (make-limit 'json-number-of-character-limit))

;; Characters from a port, or from a generator, whose next one waits in `ahead`.
(define-record-type input
  (make-input source ahead count limit)
  input?
  (source input-source)
  (ahead input-ahead set-input-ahead!)
  (count input-count set-input-count!)
  (limit input-limit set-input-limit!))

(define (open-input who source)
  (unless (or (procedure? source) (and (input-port? source) (textual-port? source)))
    (%fail who "expected a textual input port or a generator, got" source))
  (make-input source #f 0 +inf.0))

(define (peek input)
  (let ((source (input-source input)))
    (cond ((not (procedure? source)) (peek-char source))
          ((input-ahead input))
          (else (let ((char (source)))
                  (unless (or (char? char) (eof-object? char))
                    (json-error "the generator gave something other than a character" char))
                  (set-input-ahead! input char)
                  char)))))

(define (take! input)
  (let ((char (if (procedure? (input-source input)) (peek input) (read-char (input-source input)))))
    (set-input-ahead! input #f)
    (when (char? char)
      (set-input-count! input (+ (input-count input) 1))
      (when (> (input-count input) (input-limit input))
        (json-error "the text is longer than json-number-of-character-limit")))
    char))

(define (take-if! input char)
  (and (eqv? (peek input) char) (take! input)))

;; `found` is the character that was just taken.
(define (unexpected input expected found)
  (json-error
   (cond ((eof-object? found) (string-append "expected " expected ", but the text ended"))
         (else (string-append "expected " expected " at character "
                              (number->string (input-count input)) ", but found "
                              (if (char<? #\space found #\delete)
                                  (string found)
                                  (string-append "U+" (four-hex-digits (char->integer found)))))))))

(define (four-hex-digits code)
  (let ((digits (number->string code 16)))
    (string-append (make-string (max 0 (- 4 (string-length digits))) #\0) digits)))

(define (take-token! input)
  (let ((char (take! input)))
    (case char
      ((#\space #\newline #\return #\tab) (take-token! input))
      (else char))))

(define (digit? char)
  (and (char? char) (char<=? #\0 char #\9)))

(define (read-literal input name value)
  (string-for-each (lambda (wanted)
                     (let ((char (take! input)))
                       (unless (eqv? char wanted) (unexpected input name char))))
                   name 1)
  value)

;; Each step adds to the numeral's characters, which are kept last first.
(define (read-number input first)
  (define (more-digits text)
    (if (digit? (peek input)) (more-digits (cons (take! input) text)) text))
  (define (one-digit text)
    (let ((char (take! input)))
      (if (digit? char) (cons char text) (unexpected input "a digit" char))))
  (define (optional a b text)
    (let ((char (or (take-if! input a) (take-if! input b))))
      (and char (cons char text))))
  (define (integer text)
    (cond ((not (char=? (car text) #\0)) (more-digits text))
          ((digit? (peek input)) (unexpected input "no digit after a leading 0" (take! input)))
          (else text)))
  (define (fraction text)
    (if (take-if! input #\.) (more-digits (one-digit (cons #\. text))) text))
  (define (exponent text)
    (let ((marked (optional #\e #\E text)))
      (if marked (more-digits (one-digit (or (optional #\+ #\- marked) marked))) text)))
  (let* ((start (if (char=? first #\-) (one-digit (list first)) (list first)))
         (numeral (list->string (reverse (exponent (fraction (integer start))))))
         (number (string->number numeral)))
    (if (and number (finite? number)) number (json-error "the number is too large" numeral))))

(define (read-code-unit input)
  (do ((left 4 (- left 1))
       (code 0 (let* ((char (take! input))
                      (digit (and (char? char) (string->number (string char) 16))))
                 (+ (* code 16) (or digit (unexpected input "a hexadecimal digit" char))))))
      ((= left 0) code)))

(define (read-unicode-escape input)
  (define (unpaired code)
    (json-error (string-append "\\u" (four-hex-digits code) " is half of a surrogate pair")))
  (let ((code (read-code-unit input)))
    (cond ((not (<= #xD800 code #xDFFF)) (integer->char code))
          ((and (< code #xDC00) (take-if! input #\\) (take-if! input #\u))
           (let ((low (read-code-unit input)))
             (unless (<= #xDC00 low #xDFFF) (unpaired code))
             (integer->char (+ #x10000 (* (- code #xD800) #x400) (- low #xDC00)))))
          (else (unpaired code)))))

(define (read-escape input)
  (let ((letter (take! input)))
    (case letter
      ((#\u) (read-unicode-escape input))
      ((#\/) letter)
      (else (let find ((escapes short-escapes))
              (cond ((null? escapes) (unexpected input "an escape" letter))
                    ((eqv? (cdar escapes) letter) (caar escapes))
                    (else (find (cdr escapes)))))))))

(define (read-text input)
  (let loop ((characters '()))
    (let ((char (take! input)))
      (cond ((eqv? char #\") (list->string (reverse characters)))
            ((eqv? char #\\) (loop (cons (read-escape input) characters)))
            ((and (char? char) (char>=? char #\space)) (loop (cons char characters)))
            (else (unexpected input "the rest of a string" char))))))

;; A generator of the events of the next value. `open` has the character that closes each array and
;; object that is open, and `state` says what was read last.
(define (make-events input)
  (define depth-limit (json-nesting-depth-limit))
  (define state 'nothing)
  (define open '())
  (define depth 0)

  (define (enter! closer event)
    (set! depth (+ depth 1))
    (when (> depth depth-limit)
      (json-error "the text is nested deeper than json-nesting-depth-limit"))
    (set! open (cons closer open))
    (set! state 'opener)
    event)

  (define (leave!)
    (let ((closer (car open)))
      (set! open (cdr open))
      (set! depth (- depth 1))
      (set! state 'value)
      (if (char=? closer #\]) 'array-end 'object-end)))

  (define (value char)
    (set! state 'value)
    (case char
      ((#\[) (enter! #\] 'array-start))
      ((#\{) (enter! #\} 'object-start))
      ((#\") (read-text input))
      ((#\t) (read-literal input "true" #t))
      ((#\f) (read-literal input "false" #f))
      ((#\n) (read-literal input "null" 'null))
      (else (if (or (eqv? char #\-) (digit? char))
                (read-number input char)
                (unexpected input "a value" char)))))

  (define (member char)
    (cond ((char=? (car open) #\]) (value char))
          ((eqv? char #\") (set! state 'key) (read-text input))
          (else (unexpected input "a key in double quotes" char))))

  (set-input-count! input 0)
  (set-input-limit! input (json-number-of-character-limit))
  (lambda ()
    (if (and (eq? state 'value) (null? open))
        (eof-object)
        (let ((char (take-token! input)))
          (cond ((eq? state 'nothing) (if (eof-object? char) char (value char)))
                ((eq? state 'key)
                 (if (eqv? char #\:) (value (take-token! input)) (unexpected input "a colon" char)))
                ((eqv? char (car open)) (leave!))
                ((eq? state 'opener) (member char))
                ((eqv? char #\,) (member (take-token! input)))
                (else (unexpected input (string-append "a comma or " (string (car open)))
                                  char)))))))

(define (fold-events combine array-start array-end object-start object-end seed events)
  (let loop ((seed seed) (outer '()))
    (let ((event (events)))
      (case event
        ((array-start) (loop (array-start seed) (cons seed outer)))
        ((object-start) (loop (object-start seed) (cons seed outer)))
        ((array-end) (loop (combine (array-end seed) (car outer)) (cdr outer)))
        ((object-end) (loop (combine (object-end seed) (car outer)) (cdr outer)))
        (else (if (eof-object? event) seed (loop (combine event seed) outer)))))))

(define (read-value input)
  (define (empty seed) '())
  (define (finish-array reversed) (list->vector (reverse reversed)))
  (define (finish-object reversed)
    (do ((rest reversed (cddr rest))
         (entries '() (cons (cons (string->symbol (cadr rest)) (car rest)) entries)))
        ((null? rest) entries)))
  (let ((found (fold-events cons empty finish-array empty finish-object '() (make-events input))))
    (if (null? found) (eof-object) (car found))))

(define-with-defaults (json-generator (source (current-input-port)))
  "A generator of the events of the next JSON value in a port or a generator of characters."
  (make-events (open-input 'json-generator source)))

(define-with-defaults (json-fold combine array-start array-end object-start object-end seed
                                 (source (current-input-port)))
  "Folds (combine value seed) over the next JSON value. The others start and finish inner seeds."
  (for-each (lambda (procedure) (%check-procedure 'json-fold procedure))
            (list combine array-start array-end object-start object-end))
  (fold-events combine array-start array-end object-start object-end seed
               (make-events (open-input 'json-fold source))))

(define-with-defaults (json-read (source (current-input-port)))
  "The next JSON value in a port or a generator of characters, or the end-of-file object."
  (read-value (open-input 'json-read source)))

(define-with-defaults (json-lines-read (source (current-input-port)))
  "A generator of the values in JSON Lines text."
  (let ((input (open-input 'json-lines-read source)))
    (lambda () (read-value input))))

(define-with-defaults (json-sequence-read (source (current-input-port)))
  "A generator of the values in a JSON text sequence (RFC 7464)."
  (let ((input (open-input 'json-sequence-read source)))
    (lambda ()
      (set-input-count! input 0)
      (let skip ()
        (when (memv (peek input) '(#\x1E #\space #\newline #\return #\tab))
          (take! input)
          (skip)))
      (read-value input))))
