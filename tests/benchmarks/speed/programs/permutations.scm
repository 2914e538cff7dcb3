;;; Lists, by map and append.
;; answer: 6048000

(define (without x items) (if (eqv? x (car items)) (cdr items)
                              (cons (car items) (without x (cdr items)))))
(define (permutations items)
  (if (null? items)
      '(())
      (apply append
             (map (lambda (x) (map (lambda (rest) (cons x rest)) (permutations (without x items))))
                  items))))
(define (descents p) (if (null? (cdr p)) 0 (+ (if (> (car p) (cadr p)) 1 0) (descents (cdr p)))))
(display (do ((i 0 (+ i 1)) (sum 0 (apply + sum (map descents (permutations '(1 2 3 4 5 6 7))))))
             ((= i 400) sum)))
