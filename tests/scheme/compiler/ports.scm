;;; Reading and writing in line does what the primitives do, at each edge of a port's buffer.
;; stress-period: 2000

(define (outcome thunk)
  (guard (e (#t (error-object-message e))) (thunk)))

(define (compile parameters body) (eval `(lambda ,parameters ,body) (interaction-environment)))
(define (primitive name) (eval name (interaction-environment)))
(define (closed port) (close-port port) port)
(define (started port)
  (if (textual-port? port) (write-string "a" port) (write-bytevector (bytevector 1) port))
  port)

(define (ports)
  (list (open-input-string "a\x7f;\x80;λ\x0;") (open-input-string "")
        (closed (open-input-string "a"))
        (open-input-bytevector (bytevector 0 127 128 255)) (open-input-bytevector (bytevector))
        (closed (open-input-bytevector (bytevector 1)))
        (open-output-string) (started (open-output-string)) (closed (started (open-output-string)))
        (open-output-bytevector) (started (open-output-bytevector))
        (closed (started (open-output-bytevector)))
        (interaction-environment) "text" 5 1.5 '(1) #f))

(define (contents port)
  (and (output-port? port)
       (if (textual-port? port) (get-output-string port) (get-output-bytevector port))))

;; What becomes of each port when `operation` is applied to it with each of `argument-lists`.
(define (trace operation argument-lists)
  (map (lambda (port)
         (let loop ((rest argument-lists) (results '()))
           (if (null? rest)
               (cons (contents port) results)
               (let ((arguments (append (car rest) (list port))))
                 (loop (cdr rest) (cons (outcome (lambda () (apply operation arguments))) results))))))
       (ports)))

(define (reads-alike? name)
  (equal? (trace (compile '(port) `(,name port)) (make-list 7 '()))
          (trace (primitive name) (make-list 7 '()))))

(define (writes-alike? name)
  (let ((items (map list '(#\a #\x7f #\x80 #\λ #\x100 #\null 0 127 128 255 256 -1 1.0 "a"))))
    (equal? (trace (compile '(item port) `(,name item port)) items)
            (trace (primitive name) items))))

(check (map reads-alike? '(read-char peek-char read-u8 peek-u8)) => (#t #t #t #t))
(check (map writes-alike? '(write-char write-u8)) => (#t #t))

;; A character that nobody uses is taken all the same.
(define (third-character port) (read-char port) (peek-char port) (read-char port) (read-char port))
(check (third-character (open-input-string "abcd")) => #\c)

(define (write-constants text bytes)
  (write-char #\a text)
  (write-char #\λ text)
  (write-char #\b text)
  (write-u8 1 bytes)
  (write-u8 255 bytes)
  (list (get-output-string text) (get-output-bytevector bytes)))
(check (write-constants (open-output-string) (open-output-bytevector)) => ("aλb" #u8(1 255)))

;; The output's buffer fills and moves several times.
(define (copied text)
  (let ((in (open-input-string text)) (out (open-output-string)))
    (do ((character (read-char in) (read-char in)))
        ((eof-object? character) (get-output-string out))
      (write-char character out))))
(define long-text (string-append (make-string 63 #\a) "λ" (make-string 1000 #\b) "😀c"))
(check (string=? (copied long-text) long-text) => #t)
