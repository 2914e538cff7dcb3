;;; Integer division in a tight loop.
;; answer: 524

(define (steps n)
  (let loop ((n n) (count 0))
    (cond ((= n 1) count)
          ((even? n) (loop (quotient n 2) (+ count 1)))
          (else (loop (+ (* 3 n) 1) (+ count 1))))))
(display (do ((n 1 (+ n 1)) (best 0 (max best (steps n)))) ((> n 1000000) best)))
