;;; Exact rationals and large integers.
;; answer: 126899

(define (harmonic n) (do ((i 1 (+ i 1)) (sum 0 (+ sum (/ 1 i)))) ((> i n) sum)))
(define (digit-sum n)
  (let ((digits (number->string n)))
    (do ((i 0 (+ i 1)) (sum 0 (+ sum (- (char->integer (string-ref digits i)) 48))))
        ((= i (string-length digits)) sum))))
(define (factorial n) (if (= n 0) 1 (* n (factorial (- n 1)))))
(define (small-sums n)
  (do ((i 1 (+ i 1)) (count 0 (if (< (+ (/ i 7) (/ 3 i)) 1000) (+ count 1) count)))
      ((> i n) count)))
(display (+ (digit-sum (numerator (harmonic 2000))) (digit-sum (factorial 8000))
            (small-sums 500000)))
