;;; Programs that do little but allocate. For each, prints its name, a checksum and its seconds.

(define (report name count body)
  (let* ((start (current-jiffy))
         (checksum (do ((i 0 (+ i 1)) (total 0 (+ total (body i)))) ((= i count) total)))
         (seconds (/ (- (current-jiffy) start) (inexact (jiffies-per-second)))))
    (for-each (lambda (field) (write field) (display " ")) (list name checksum seconds))
    (newline)))

(define (make-tree depth)
  (if (= depth 0) '() (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))
(define (tree-size tree)
  (if (pair? tree) (+ 1 (tree-size (car tree)) (tree-size (cdr tree))) 0))

;; What a real session would have loaded, and every collection has to mark.
(define resident (make-tree 18))

(report 'trees 10000 (lambda (i) (tree-size (make-tree 12))))

(define (scrambled count seed)
  (if (= count 0) '() (cons seed (scrambled (- count 1) (modulo (+ (* seed 75) 74) 65537)))))
(define (merge a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (car b) (car a)) (cons (car b) (merge a (cdr b))))
        (else (cons (car a) (merge (cdr a) b)))))
(define (merge-pairs runs)
  (if (and (pair? runs) (pair? (cdr runs)))
      (cons (merge (car runs) (cadr runs)) (merge-pairs (cddr runs)))
      runs))
(define (merge-sort items)
  (do ((runs (map list items) (merge-pairs runs))) ((null? (cdr runs)) (car runs))))
(report 'sorting 5000 (lambda (i) (car (merge-sort (scrambled 500 i)))))

(define (derivative term)
  (cond ((not (pair? term)) (if (eq? term 'x) 1 0))
        ((eq? (car term) '+) (list '+ (derivative (cadr term)) (derivative (caddr term))))
        (else (list '+
                    (list '* (derivative (cadr term)) (caddr term))
                    (list '* (cadr term) (derivative (caddr term)))))))
(report 'derivatives 50000
        (lambda (i) (length (derivative (derivative (derivative `(* (+ (* x x) ,i) (* x (+ x 1)))))))))

(define (naturals n) (cons n (lambda () (naturals (+ n 1)))))
(define (stream-map f stream) (cons (f (car stream)) (lambda () (stream-map f ((cdr stream))))))
(define (stream-ref stream n) (if (= n 0) (car stream) (stream-ref ((cdr stream)) (- n 1))))
(report 'streams 10000 (lambda (i) (stream-ref (stream-map - (stream-map square (naturals i))) 1000)))

(define (subsets items)
  (if (null? items)
      '(())
      (let ((others (subsets (cdr items))))
        (append (map (lambda (subset) (cons (car items) subset)) others) others))))
(report 'subsets 8000 (lambda (i) (length (subsets (make-list 10 i)))))

(unless (= (tree-size resident) 262143) (error "the resident tree has changed"))
