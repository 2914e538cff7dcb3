;;; Follows trees.scm and a definition of `deepest`. Prints the nodes of both threads, and seconds.

(define lock (make-mutex))
(define finished (make-condition))
(define results '())

(define (work)
  (let ((nodes (binary-trees deepest)))
    (with-mutex lock
      (set! results (cons nodes results))
      (condition-signal finished))))

(define start (real-time))
(fork-thread work)
(fork-thread work)
(with-mutex lock
  (do () ((= (length results) 2)) (condition-wait finished lock)))
(printf "~a ~a\n" (apply + results) (/ (- (real-time) start) 1000.0))
