;;; Sorts lists with a comparison that is passed in.
;; answer: 321797107304

(define (blend a b less?)
  (cond ((null? a) b)
        ((null? b) a)
        ((less? (car b) (car a)) (cons (car b) (blend a (cdr b) less?)))
        (else (cons (car a) (blend (cdr a) b less?)))))
(define (halves items)
  (let deal ((items items) (a '()) (b '()))
    (if (null? items) (values a b) (deal (cdr items) b (cons (car items) a)))))
(define (sorted items less?)
  (if (or (null? items) (null? (cdr items)))
      items
      (let-values (((a b) (halves items))) (blend (sorted a less?) (sorted b less?) less?))))
(define (numbers seed)
  (do ((i 0 (+ i 1)) (x seed (modulo (* x 48271) 2147483647)) (all '() (cons x all)))
      ((= i 10000) all)))
(display (do ((seed 1 (+ seed 1)) (sum 0 (+ sum (list-ref (sorted (numbers seed) <) 5000))))
             ((> seed 300) sum)))
