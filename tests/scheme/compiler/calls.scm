;;; Arguments, closures, tail calls and deep recursion.
;; stress-period: 20000

(define (rotate n a b c d e f g h i j)
  (if (= n 0) (list a b c d e f g h i j) (rotate (- n 1) b c d e f g h i j a)))
(check (rotate 13 0 1 2 3 4 5 6 7 8 9) => (3 4 5 6 7 8 9 0 1 2))

(define (rotate-floats n a b c d e f g h i j k l m o p q r)
  (if (= n 0)
      (list a b r)
      (rotate-floats (- n 1) (+ b 1.) (* c 1.) (* d 1.) (* e 1.) (* f 1.) (* g 1.) (* h 1.) (* i 1.)
                     (* j 1.) (* k 1.) (* l 1.) (* m 1.) (* o 1.) (* p 1.) (* q 1.) (* r 1.)
                     (* a 1.))))
(check (rotate-floats 17 0. 1. 2. 3. 4. 5. 6. 7. 8. 9. 10. 11. 12. 13. 14. 15. 16.) => (1. 2. 17.))

(define (late-rest a b c d e f g . rest) (cons g rest))
(check (list (late-rest 1 2 3 4 5 6 7) (late-rest 1 2 3 4 5 6 7 8 9)) => ((7) (7 8 9)))
(define shapes (case-lambda (() 'none) ((a) 'one) ((a b . c) c)))
(check (list (shapes) (shapes 1) (shapes 1 2) (shapes 1 2 3)) => (none one () (3)))
(check (length (apply (lambda all all) (make-list 100000 0))) => 100000)

(define (counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
(check (let ((a (counter)) (b (counter))) (a) (a) (list (a) (b))) => (3 1))
(check (map (lambda (f) (f)) (do ((i 0 (+ i 1)) (all '() (cons (lambda () i) all))) ((= i 3) all)))
       => (2 1 0))
(define (parity-pair base)
  (letrec ((even (lambda (n) (if (= n base) #t (odd (- n 1)))))
           (odd (lambda (n) (if (= n base) #f (even (- n 1))))))
    (cons even odd)))
(check (let ((both (parity-pair 1))) (list ((car both) 1000001) ((cdr both) 1000001))) => (#t #f))

(define (count-up n) (if (= n 0) '() (cons n (count-up (- n 1)))))
(check (apply + (count-up 300000)) => 45000150000)

;; Objects made at each level must survive the evictions below them, and die no sooner.
(define (nest n)
  (let ((mine (list n)))
    (if (= n 0) 0 (begin (make-vector 50 n) (+ (nest (- n 1)) (car mine))))))
(check (nest 20000) => 200010000)

;; More definitions than get a variable each.
(define (name i) (string->symbol (string-append "x" (number->string i))))
(check (eval `(let ()
                (define (last-one) x499)
                (define x0 0)
                ,@(map (lambda (i) `(define ,(name (- 500 i)) (+ ,(name (- 499 i)) 1)))
                       (count-up 499))
                (set! x400 'changed)
                (list x1 x399 x400 (last-one)))
             (interaction-environment))
       => (1 399 changed 499))

;; Short ASCII names are copied in line. Each string must survive the making of the next.
(define (spelled symbols)
  (if (null? symbols)
      '()
      (let ((name (symbol->string (car symbols)))) (cons name (spelled (cdr symbols))))))
(define names
  (do ((size 0 (+ size 1))
       (names '() (let ((start (string-copy "abcdefghijklmnopqr" 0 size)))
                    (append (list start (string-append start "λ") (string-append "λ" start))
                            names))))
      ((= size 19) names)))
(check (equal? (spelled (map string->symbol names)) names) => #t)
(define (marked symbol) (let ((name (symbol->string symbol))) (string-set! name 0 #\?) name))
(check (let ((changed (marked 'abc))) (list changed (symbol->string 'abc))) => ("?bc" "abc"))
(check-error (spelled '("abc")) "symbol")
