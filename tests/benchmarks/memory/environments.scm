;;; The two forms of environment, beside an association list. Prints a line for each form and task:
;;; the two names, the seconds, the net bytes and the most net bytes.

(import (scheme base) (scheme write) (tarry environment) (tarry memory))

(define names
  (do ((i 0 (+ i 1)) (all '() (cons (string->symbol (number->string i)) all))) ((= i 1000) all)))

(define (run form empty bind lookup)
  (define (bind-each names environment)
    (if (null? names) environment (bind-each (cdr names) (bind (car names) 1 environment))))
  (define wide (bind-each names empty))
  (define (report task thunk)
    (let* ((costs (measure thunk))
           (cost (lambda (key) (cdr (assq key costs)))))
      (for-each (lambda (part) (display part) (display " "))
                (list form task (+ (cost 'run-seconds) (cost 'gc-seconds)) (cost 'net-bytes)
                      (cost 'max-net-bytes)))
      (newline)))
  (report 'bind (lambda () (do ((i 0 (+ i 1)) (e wide (bind 'x i e))) ((= i 2000000) e))))
  (report 'lookup
          (lambda ()
            (do ((i 0 (+ i 1))) ((= i 200))
              (unless (= 1000 (apply + (map (lambda (name) (lookup name wide)) names)))
                (error "a lookup was wrong"))))))

(run 'map (null-environment) bind lookup)
(run 'tree (null-environment 'tree) bind lookup)
(run 'list '()
     (lambda (name value rest) (cons (cons name value) rest))
     (lambda (name all) (cdr (assq name all))))
