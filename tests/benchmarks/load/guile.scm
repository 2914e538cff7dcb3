;;; Follows trees.scm and a definition of `deepest`. Prints the nodes of both threads, and seconds.

(define (work) (binary-trees deepest))

(let* ((start (get-internal-real-time))
       (threads (list (call-with-new-thread work) (call-with-new-thread work)))
       (nodes (apply + (map join-thread threads))))
  (simple-format #t "~a ~a\n" nodes
                 (/ (- (get-internal-real-time) start) 1.0 internal-time-units-per-second)))
