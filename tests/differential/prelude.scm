;;; What every random program may use. It prints values in a way that no Scheme is free to vary.

(define-record-type point (make-point x y z) point?
  (x point-x set-point-x!) (y point-y) (z point-z set-point-z!))

(define setting (make-parameter 0))

(define (few items)
  (let loop ((items items) (room 4))
    (if (or (null? items) (= room 0)) '() (cons (car items) (loop (cdr items) (- room 1))))))

;; Overwrites whatever has been popped too early.
(define litter #f)
(define (churn) (set! litter (vector-length (list->vector (make-list 20 'litter)))))

(define (portable x depth)
  (define (inner x) (portable x (- depth 1)))
  (cond ((= depth 0) 'deep)
        ((and (real? x) (inexact? x))
         (cond ((nan? x) 'nan)
               ((or (zero? x) (infinite? x)) x)
               (else (list 'float (exact x)))))
        ((pair? x) (cons (inner (car x)) (inner (cdr x))))
        ((vector? x) (cons 'vector (map inner (vector->list x))))
        ((string? x) (cons 'string (map char->integer (string->list x))))
        ((char? x) (list 'char (char->integer x)))
        ((bytevector? x) (cons 'bytes (map (lambda (i) (bytevector-u8-ref x i)) '(0 1 2 3))))
        ((point? x) (list 'point (point-x x) (inner (point-y x)) (inner (point-z x))))
        ((procedure? x) 'procedure)
        (else x)))

(define (note x) (write (portable x 8)) (newline))

(define (report thunk)
  (note (guard (condition ((exact-integer? condition) (list 'raised condition))
                          (else (note-failure condition) 'error))
          (thunk))))
