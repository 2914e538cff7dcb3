;;; Collections show their elements, and not how they hold them.

(import (srfi 113) (srfi 116) (srfi 117) (srfi 128) (srfi 134) (srfi 146) (srfi 146 hash))

(define (written object)
  (let ((port (open-output-string))) (write object port) (get-output-string port)))
(define order (make-default-comparator))

(check (written (set order 1 "a")) => "#<set 1 \"a\">")
(check (written (set order)) => "#<set>")
(check (written (bag order 'a 'b 'a)) => "#<bag (a . 2) (b . 1)>")
(check (written (mapping order 3 'c 1 'a 4 'd 2 '(b)))
       => "#<mapping (1 . a) (2 . (b)) (3 . c) (4 . d)>")
(check (written (hashmap order 'k 1)) => "#<hashmap (k . 1)>")
(check (written (ilist 1 (ilist 2) 3)) => "#<ilist 1 #<ilist 2> 3>")
(check (written (ipair 1 (ipair 2 3))) => "#<ilist 1 2 . 3>")
(check (written (list-queue 1 2 3)) => "#<list-queue 1 2 3>")
(check (written (make-comparator number? = < #f)) => "#<comparator #<procedure number?>>")
(check (written (ideque)) => "#<ideque>")
(check (written (ideque 1 2 3 4 5)) => "#<ideque 1 2 3 4 5>")
(check (written (fold (lambda (x deque) (ideque-add-back deque x)) (ideque) (iota 9)))
       => "#<ideque 0 1 2 3 4 5 6 7 8>")

(define queue (list-queue 1))
(list-queue-add-back! queue queue)
(check (written queue) => "#0=#<list-queue 1 #0#>")
(define ring (list-queue 1))
(set-cdr! (list-queue-list ring) (list-queue-list ring))
(check (written ring) => "#<list-queue 1 ...>")
