;;; The collections together, and with undo.
;; stress-period: 5000

(import (srfi 69) (srfi 113) (srfi 116) (srfi 117) (srfi 127) (srfi 128) (srfi 134) (srfi 135))

(check (eval '(list (set-size (set (make-default-comparator) (iq 1) (iq 1) (text) (text) (rlist 1)))
                    (string-index "ab" #\c))
             (environment '(scheme base) '(scheme rlist) '(srfi 1) '(srfi 113) '(srfi 116)
                          '(srfi 117) '(srfi 121) '(srfi 127) '(srfi 128) '(srfi 130) '(srfi 134)
                          '(srfi 135) '(srfi 146) '(srfi 146 hash) '(srfi 158)))
       => (3 2))

(check (let ((table (make-hash-table)))
         (hash-table-set! table (iq 1 "a") 'list)
         (hash-table-set! table (text #\a) 'text)
         (list (hash-table-ref table (iq 1 "a")) (hash-table-ref table (text #\a))))
       => (list text))

(define (printed object)
  (let ((port (open-output-string)))
    (write object port)
    (get-output-string port)))
(check (map printed (list (text #\a) (ipair 1 2)))
       => ("#<text string: \"a\">" "#<ilist 1 . 2>"))

;; Undo takes back changes, and also what a lazy sequence or a deque has worked out meanwhile.
(define members (set (make-default-comparator) 1))
(define queue (list-queue 1))
(define sequence (let ((n 0)) (generator->lseq (lambda () (set! n (+ n 1)) n))))
(define deque (ideque-add-back (ideque-add-back (ideque-add-back (ideque) 1) 2) 3))
(define (contents)
  (list (set->list members) (list-copy (list-queue-list queue)) (lseq-ref sequence 2)
        (ideque->list deque)))

(check (let ((before (checkpoint)))
         (set-delete! (set-adjoin! members 2 3 4 5 6) 1)
         (list-queue-add-back! queue 2)
         (let ((changed (contents)))
           (undo! before)
           (list changed (procedure? (cdr sequence)) (contents))))
       => (((2 3 4 5 6) (1 2) 3 (1 2 3)) #t ((1) (1) 3 (1 2 3))))
