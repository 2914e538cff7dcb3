;;; Lazy lists, by delay and force.
;; answer: 221050

(define-syntax lazy-cons (syntax-rules () ((_ head tail) (cons head (delay tail)))))
(define (tail s) (force (cdr s)))
(define (from n) (lazy-cons n (from (+ n 1))))
(define (keep wanted? s)
  (if (wanted? (car s)) (lazy-cons (car s) (keep wanted? (tail s))) (keep wanted? (tail s))))
(define (sift s)
  (lazy-cons (car s) (sift (keep (lambda (n) (> (remainder n (car s)) 0)) (tail s)))))
(define (element s i) (if (= i 0) (car s) (element (tail s) (- i 1))))
(display (do ((i 0 (+ i 1)) (sum 0 (+ sum (element (sift (from 2)) 600)))) ((= i 50) sum)))
