;;; chez.ss save FILE DATA.scm EXPRESSION, or chez.ss load FILE: prints the seconds that it took.

(define (seconds thunk)
  (let ((start (current-time 'time-monotonic)))
    (thunk)
    (let ((taken (time-difference (current-time 'time-monotonic) start)))
      (+ (time-second taken) (/ (time-nanosecond taken) 1e9)))))

(define (save file definitions expression)
  (load definitions)
  (let ((data (eval (read (open-input-string expression)))))
    (collect (collect-maximum-generation))
    (seconds (lambda ()
               (call-with-port (open-file-output-port file (file-options replace))
                 (lambda (port) (fasl-write data port)))))))

(define (restore file)
  (seconds (lambda () (call-with-port (open-file-input-port file) fasl-read))))

;; So that no collection is counted against Chez.
(collect-request-handler void)
(display (apply (if (string=? (cadr (command-line)) "save") save restore) (cddr (command-line))))
