;;; Whether two trees have the same leaves in the same order, whatever their shapes. Each tree is
;;; walked by a coroutine, so the comparison stops at the first difference and builds no list.

(import (scheme base) (scheme write))

;; A procedure that gives the next leaf each time, and then end of file.
(define (leaves tree)
  (define return #f)
  (define (resume)
    (let walk ((tree tree))
      (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
            ((not (null? tree))
             (call/cc (lambda (rest)
                        (set! resume (lambda () (rest #f)))
                        (return tree))))))
    (set! resume eof-object)
    (return (eof-object)))
  (lambda ()
    (call/cc (lambda (caller)
               (set! return caller)
               (resume)))))

(define (same-fringe? a b)
  (let ((next-a (leaves a)) (next-b (leaves b)))
    (let compare ()
      (let ((leaf (next-a)))
        (and (eqv? leaf (next-b))
             (or (eof-object? leaf) (compare)))))))

;; Shares its halves, so it is small in memory but has 2^depth leaves.
(define (doubled leaf depth)
  (if (= depth 0) leaf (let ((half (doubled leaf (- depth 1)))) (cons half half))))

(define (show label answer) (for-each display (list label ": " answer "\n")))

(show "different shapes" (same-fringe? '((1 2) 3) '(1 (2 (3)))))
(show "one leaf short" (same-fringe? '(1 2 3) '(1 2)))
(show "a million leaves" (same-fringe? (doubled 'x 20) (make-list (expt 2 20) 'x)))
(show "2^100 leaves, of which the second differs"
      (same-fringe? (doubled 'x 100) (list 'x 'y (doubled 'x 100))))
