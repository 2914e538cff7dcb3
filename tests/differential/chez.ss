;;; chezscheme --script chez.ss PRELUDE: does for Chez Scheme what `evaluate` does for Tarry.

;; Its optimiser regroups floating-point sums, and its interpreter starts sooner than its compiler.
(run-cp0 (lambda (optimize form) form))
(current-eval interpret)

(define (exact-integer? x) (or (fixnum? x) (bignum? x)))
(define (error message . irritants) (apply #%error #f message irritants))

;; From first to last, as in Tarry.
(define (map procedure items)
  (let loop ((items items) (done '()))
    (if (null? items) (reverse done) (loop (cdr items) (cons (procedure (car items)) done)))))

;; In place of the prelude's, which is written for R7RS.
(define-record-type (point make-point point?)
  (fields (mutable x point-x set-point-x!) (immutable y point-y) (mutable z point-z set-point-z!)))

;; Cutting a program down can leave a name unbound, and then it is no longer a fair test.
(define (note-failure condition)
  (when (undefined-violation? condition) (display "invalid program\n")))

(define (evaluate-all port)
  (let ((form (read port)))
    (unless (eof-object? form)
      (unless (eq? (car form) 'define-record-type) (eval form))
      (evaluate-all port))))

(call-with-input-file (cadr (command-line)) evaluate-all)

(let ((input (transcoded-port (standard-input-port) (native-transcoder))))
  (let loop ((characters '()))
    (let ((next (read-char input)))
      (cond ((eof-object? next))
            ((char=? next #\page)
             (guard (condition (#t (display "invalid program\n")))
               (evaluate-all (open-input-string (list->string (reverse characters)))))
             (write-char #\page)
             (flush-output-port)
             (loop '()))
            (else (loop (cons next characters)))))))
