;;; Prints the seconds of the fastest of five collections of a 1 GB tree.

(define (make-tree depth)
  (if (= depth 0) '() (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))

(define (gc-seconds) (cdr (assq 'gc-seconds (memory-stats))))

(define (time-collection)
  (let ((before (gc-seconds)))
    (collect)
    (- (gc-seconds) before)))

(define tree (make-tree 26))
(collect)
(write (apply min (map (lambda (round) (time-collection)) (make-list 5))))
(newline)
