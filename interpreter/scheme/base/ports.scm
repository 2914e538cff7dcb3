;;; The port procedures that call a procedure, the current ports, and leaving the program.

(define (%port-converter who suitable? message)
  (lambda (port)
    (if (suitable? port) port (%fail who message port))))

;; The keys are those of StandardPort, by which C++ finds the current ports.
(define current-input-port
  (%make-parameter 0
                   (%port-converter 'current-input-port input-port? "expected an input port, got")
                   %console-input-port))

(define current-output-port
  (%make-parameter 1
                   (%port-converter 'current-output-port output-port?
                                    "expected an output port, got")
                   %console-output-port))

(define current-error-port
  (%make-parameter 2
                   (%port-converter 'current-error-port output-port? "expected an output port, got")
                   %console-error-port))

(define (call-with-port port procedure)
  "Calls the procedure with the port, and closes the port if the procedure returns."
  (unless (port? port)
    (%fail 'call-with-port "expected a port, got" port))
  (%check-procedure 'call-with-port procedure)
  (call-with-values (lambda () (procedure port))
    (lambda results
      (close-port port)
      (apply values results))))

;; Checks the procedure first, since opening a file may empty it.
(define (%open-for who open path procedure)
  (unless (string? path)
    (%fail who "expected a string, got" path))
  (%check-procedure who procedure)
  (open path))

(define (call-with-input-file path procedure)
  "Calls the procedure with a textual port that reads the file, and then closes the port."
  (call-with-port (%open-for 'call-with-input-file open-input-file path procedure) procedure))

(define (call-with-output-file path procedure)
  "Calls the procedure with a textual port that writes the file, and then closes the port."
  (call-with-port (%open-for 'call-with-output-file open-output-file path procedure) procedure))

(define (%with-port parameter port thunk)
  (call-with-port port (lambda (port) (%parameterize (list parameter) (list port) thunk))))

(define (with-input-from-file path thunk)
  "Calls the thunk with the file as the current input port, and then closes the port."
  (%with-port current-input-port (%open-for 'with-input-from-file open-input-file path thunk)
              thunk))

(define (with-output-to-file path thunk)
  "Calls the thunk with the file as the current output port, and then closes the port."
  (%with-port current-output-port (%open-for 'with-output-to-file open-output-file path thunk)
              thunk))

;; The system keeps only the low byte, which must not turn a failure into a success.
(define (%exit-code status)
  (cond ((memq status '(#t 0)) 0)
        ((exact-integer? status) (max 1 (modulo status 256)))
        (else 1)))

(define exit
  (case-lambda
    (()
     "Runs the pending exit thunks of dynamic-wind and ends the program. #t or 0 means success."
     (exit #t))
    ((status)
     (%unwind-all)
     (%exit (%exit-code status)))))

(define emergency-exit
  (case-lambda
    (()
     "As exit, without running the exit thunks of dynamic-wind."
     (%exit 0))
    ((status)
     (%exit (%exit-code status)))))
