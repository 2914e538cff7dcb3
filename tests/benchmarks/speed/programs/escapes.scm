;;; Early exits, dynamic-wind and exceptions.
;; answer: 7000001

(define depth 0)
(define (first-over limit items)
  (call/cc (lambda (return) (for-each (lambda (x) (when (> x limit) (return x))) items) 0)))
(define (checked n)
  (dynamic-wind (lambda () (set! depth (+ depth 1)))
                (lambda () (if (= 0 (modulo n 4)) (raise n) (first-over (modulo n 9) '(1 3 5 7))))
                (lambda () (set! depth (- depth 1)))))
(display (do ((n 0 (+ n 1)) (sum 0 (+ sum (guard (e ((number? e) -1)) (checked n)))))
             ((= n 3000000) (+ sum depth))))
