;;; A metacircular evaluator on first-class environments, with dynamic scope as in Lisp 1.5.
;;;
;;; Under dynamic scope a tail call binds its parameters on top of its caller's, so a loop buries
;;; one binding at each turn. With an association list they pile up. With either form of
;;; (tarry environment), the loop runs in constant space.

(import (scheme base) (scheme cxr) (scheme write) (tarry environment) (tarry memory))

(define (make-evaluator bind lookup)
  (define (bind-all names values environment)
    (if (null? names)
        environment
        (bind-all (cdr names) (cdr values) (bind (car names) (car values) environment))))

  (define (evaluate form environment)
    (define (value-of form) (evaluate form environment))
    (cond ((symbol? form) (lookup form environment))
          ((not (pair? form)) form)
          (else
           (case (car form)
             ((quote) (cadr form))
             ((lambda) form)
             ((if) (value-of (if (value-of (cadr form)) (caddr form) (cadddr form))))
             ((current-environment) environment)
             (else (call (value-of (car form)) (map value-of (cdr form)) environment))))))

  (define (call procedure arguments environment)
    (if (procedure? procedure)
        (apply procedure arguments)
        (evaluate (caddr procedure) (bind-all (cadr procedure) arguments environment))))

  (lambda (form empty)
    (evaluate form (bind-all '(+ - * = cons) (list + - * = cons) empty))))

(define with-environments (make-evaluator bind lookup))
(define with-lists
  (make-evaluator (lambda (name value rest) (cons (cons name value) rest))
                  (lambda (name all) (cdr (assq name all)))))

(define (show . parts) (for-each display parts) (newline))

(show "10! is "
      (with-environments '((lambda (factorial) (factorial 10))
                           (lambda (n) (if (= n 0) 1 (* n (factorial (- n 1))))))
                         (null-environment)))

;; The loop passes on all that it uses, so that a lookup never has far to go.
(define loop
  '((lambda (count) (count count = - 100000))
    (lambda (count = - n) (if (= n 0) (current-environment) (count count = - (- n 1))))))

(define (show-space label evaluate empty)
  (let ((costs (measure (lambda () (evaluate loop empty)))))
    (show label " keeps " (quotient (cdr (assq 'net-bytes costs)) 100000) " bytes for each turn")))

(show-space "an association list" with-lists '())
(show-space "a map" with-environments (null-environment))
(show-space "a tree" with-environments (null-environment 'tree))
