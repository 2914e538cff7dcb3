;;; (tarry inspect) and (tarry profile). Each procedure that writes takes an optional port.

(define (%write-line text port)
  (let ((port (if (null? port) (current-output-port) (car port))))
    (write-string text port)
    (newline port)))

(define (disassemble procedure . port)
  "Writes the machine code of the procedure and those inside it, with its source as comments."
  (%check-procedure 'disassemble procedure)
  (apply write-string (%listing procedure) port))

(define (describe object . port)
  "Writes what the object is. A symbol that is bound at top level stands for what it names."
  (%write-line (%description object) port))

(define (pretty-print object . port)
  "As write, in indented lines of up to 79 characters, and ending with a line feed."
  (let ((text (open-output-string)))
    (write object text)
    (%write-line (%break-into-lines (get-output-string text) 79) port)))

(define (%time thunk)
  (let* ((before (memory-stats))
         (start (current-jiffy))
         (result (thunk))
         (seconds (/ (- (current-jiffy) start) (jiffies-per-second)))
         (after (memory-stats)))
    (define (change key) (- (cdr (assq key after)) (cdr (assq key before))))
    (define (milliseconds seconds) (/ (round (* 1e6 seconds)) 1000))
    (for-each display
              (list (milliseconds seconds) " ms, of which " (milliseconds (change 'gc-seconds))
                    " in the collector; " (change 'allocated-bytes) " bytes allocated, of which "
                    (change 'evicted-bytes) " reached the heap\n"))
    result))

(define-syntax time
  (syntax-rules ()
    "(time expression)
Evaluates the expression, writes a line with the time and memory that it took, and gives its values."
    ((_ expression) (%time (lambda () expression)))))

;; A jump out of the thunk only stops the recording, since a generator or a guard may jump back in.
;; If none does, the next profile or the end of the request shows it.
(define (%profile thunk)
  (%show-profile)
  (let ((result (dynamic-wind profile-request thunk %stop-recording)))
    (%show-profile)
    result))

(define-syntax profile
  (syntax-rules ()
    "(profile expression ...)
Evaluates the expressions, shows which procedures and lines took the time and the memory, and gives
the values of the last."
    ((_ expression more ...)
     ;; The variable gives the procedure the name that it has in the report.
     (let ((|(profile)| (lambda () expression more ...))) (%profile |(profile)|)))))
