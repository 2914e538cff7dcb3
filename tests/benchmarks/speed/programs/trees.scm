;;; Short-lived binary trees beside one that lasts.
;; answer: 67283631

(define (tree depth) (if (= depth 0) (cons #f #f) (cons (tree (- depth 1)) (tree (- depth 1)))))
(define (size t) (if (car t) (+ 1 (size (car t)) (size (cdr t))) 1))
(define lasting (tree 18))
(define (churn depth)
  (do ((i (expt 2 (- 22 depth)) (- i 1)) (sum 0 (+ sum (size (tree depth))))) ((= i 0) sum)))
(display (do ((depth 4 (+ depth 2)) (sum 0 (+ sum (churn depth))))
             ((> depth 18) (+ sum (size lasting)))))
