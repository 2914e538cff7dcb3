;;; eq?, eqv? and equal?, also on shared and circular data.

(define (ring . items)
  (let ((copy (list-copy items)))
    (set-cdr! (list-tail copy (- (length copy) 1)) copy)
    copy))

(define (count-up n)
  (do ((i (- n 1) (- i 1)) (items '() (cons i items))) ((< i 0) items)))

;; Every kind of object is eq? to itself, wherever it is kept.
(check (map (lambda (x) (let ((y x) (box (vector x))) (and (eq? x y) (eq? x (vector-ref box 0)))))
            (list (cons 'x 'y) (list 1) (vector) (vector 1) (string #\a) (bytevector 1) car
                  (lambda () 1) (delay 1) (open-input-string "") 'a '() (eof-object)))
       => (#t #t #t #t #t #t #t #t #t #t #t #t #t))
(check (eq? (cons 1 2) (cons 1 2)) => #f)
(check (eq? 'a (string->symbol "a")) => #t)

(check (map eqv? (list 1 2.0 (expt 10 30) 1/2 1e300 #\a (make-rectangular 1 2))
            (list 1 2.0 (expt 10 30) (/ 2 4) (* 1e300 1) #\a (make-rectangular 1 2)))
       => (#t #t #t #t #t #t #t))
(check (map eqv? (list 1 0.0 (string #\a) (list 1) 1/2) (list 1.0 -0.0 (string #\a) (list 1) 0.5))
       => (#f #f #f #f #f))

(check (equal? (list 1 "two" (vector 3 (bytevector 4)) 5.0) '(1 "two" #(3 #u8(4)) 5.0)) => #t)
(check (map equal? '((1 2) (1 2) #(1 2) #() "ab" "ab" #u8(1) #u8(1) 2 (1 . 2))
            '((1 3) (1 2 3) #(1 2 3) () "ac" "abc" #u8(2) #(1) 2.0 #(1 2)))
       => (#f #f #f #f #f #f #f #f #f #f))
(check (equal? (vector) (vector)) => #t)

(define-record-type point (make-point x) point? (x point-x))
(check (equal? (make-point 1) (make-point 1)) => #f)

;; Cycles through cdrs, cars and vectors, of the same and of different periods.
(check (equal? (ring 1 2) (ring 1 2)) => #t)
(check (equal? (ring 1 2) (ring 1 2 1 2 1 2)) => #t)
(check (equal? (ring 1 2) (cons 1 (ring 2 1))) => #t)
(check (equal? (ring 1 2) (ring 1 2 1)) => #f)
(check (equal? (ring 1) (make-list 3000 1)) => #f)
(check (let ((v (vector 0 0)) (w (vector 0 0))) (vector-fill! v v) (vector-fill! w w) (equal? v w))
       => #t)
(check (let ((v (vector 0 1)) (w (vector 0 2))) (vector-set! v 0 v) (vector-set! w 0 w)
         (equal? v w))
       => #f)
(check (let ((a (list 0)) (b (list 0))) (set-car! a a) (set-car! b (list b)) (equal? a b)) => #t)
(check (and (member (ring 1) (list 0 (ring 1 1))) #t) => #t)
(check (cdr (assoc (ring 1) (list (cons (ring 2) 'no) (cons (ring 1 1) 'yes)))) => yes)

;; As trees, these have 2^100 leaves.
(define (tower leaf)
  (do ((i 0 (+ i 1)) (x leaf (cons x x))) ((= i 100) x)))
(check (equal? (tower "leaf") (tower (string-copy "leaf"))) => #t)
(check (equal? (list (tower 1) 1) (list (tower 1) 2)) => #f)

;; A difference far beyond the part that is compared without bookkeeping.
(check (equal? (count-up 1500) (count-up 1500)) => #t)
(check (equal? (append (count-up 1500) '(a)) (append (count-up 1500) '(b))) => #f)
(define (nested innermost level tail)
  (do ((i 0 (+ i 1)) (x innermost (cons x (if (= i level) tail '())))) ((= i 1000) x)))
(check (equal? (nested 'a 500 (list 1)) (nested 'a 500 (list 1))) => #t)
(check (equal? (nested 'a 500 '()) (nested 'b 500 '())) => #f)
(check (equal? (nested 'a 500 (list 1)) (nested 'a 500 (list 2))) => #f)

(check (map not '(#f #t 0 ())) => (#t #f #f #f))
(check (map boolean? '(#f #t 0 ())) => (#t #t #f #f))
(check (list (boolean=? #t #t) (boolean=? #f #f #f) (boolean=? #t #t #f)) => (#t #t #f))
(check-error (boolean=? #t 1) "boolean=?")
