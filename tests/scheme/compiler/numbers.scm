;;; Arithmetic in line gives what the primitives give, whatever the compiler had guessed.
;; stress-period: 20000

(define samples
  (list 0 1 -1 2 -2 3 7 -7 8 -8 10 255 1000003 -1000003 (expt 2 31) (- (expt 2 31))
        (+ (expt 2 53) 1)
        (- (expt 2 60) 1) (- (expt 2 60)) (expt 2 60) (expt 10 30) 1/3
        0.0 -0.0 1.5 -2.5 3.0 9007199254740992.0 1e300 1e-300 +inf.0 +nan.0 1+2i 'symbol))

(define (outcome thunk)
  (guard (e (#t (error-object-message e)))
    (let ((result (thunk))) (if (number? result) (number->string result) result))))

;; apply always reaches the primitive itself.
(define (disagreements primitive compiled argument-lists)
  (let loop ((rest argument-lists) (found '()))
    (cond ((null? rest) found)
          ((equal? (outcome (lambda () (apply compiled (car rest))))
                   (outcome (lambda () (apply primitive (car rest)))))
           (loop (cdr rest) found))
          (else (loop (cdr rest) (cons (car rest) found))))))

(define (compile parameters body) (eval `(lambda ,parameters ,body) (interaction-environment)))
(define (primitive name) (eval name (interaction-environment)))
(define singles (map list samples))
(define pairs (apply append (map (lambda (a) (map (lambda (b) (list a b)) samples)) samples)))

;; Each is first taught to expect one kind of operand, often enough to be compiled for it.
(define (faults name parameters lessons argument-lists)
  (apply append
         (map (lambda (lesson)
                (let ((compiled (compile parameters (cons name parameters))))
                  (do ((i 0 (+ i 1))) ((= i 1200)) (outcome (lambda () (apply compiled lesson))))
                  (map (lambda (arguments) (cons name arguments))
                       (disagreements (primitive name) compiled argument-lists))))
              lessons)))

(define binary '(+ - * / = < > <= >= min max quotient remainder modulo eqv? equal?))
(for-each (lambda (name) (check (faults name '(a b) '((6 4) (6. 4.) (6 4.)) pairs) => ())) binary)
(for-each (lambda (name) (check (faults name '(a) '((4) (4.)) singles) => ()))
          '(- abs sqrt square inexact zero? positive? negative? even? odd? integer? real? number?
            exact-integer? real-part imag-part))

(define triples
  (apply append (map (lambda (a) (map (lambda (pair) (cons a pair)) pairs)) '(0 7 2.5 symbol))))
(for-each (lambda (name) (check (faults name '(a b c) '((1 2 3)) (reverse triples)) => ()))
          '(< = >= min max + -))

;; A constant operand has its own code: immediates, and division by multiplication.
(define (constant-faults name constant)
  (let ((operation (primitive name)))
    (append (disagreements (lambda (a) (apply operation (list a constant)))
                           (compile '(a) `(,name a ,constant)) singles)
            (disagreements (lambda (a) (apply operation (list constant a)))
                           (compile '(a) `(,name ,constant a)) singles))))
(for-each (lambda (name)
            (for-each (lambda (constant) (check (constant-faults name constant) => ()))
                      (list 0 1 -1 2 3 7 8 1000003 (expt 2 40) (- (expt 2 60) 1) 2.5)))
          binary)

;; Loops that change kind half way.
(define (factorial n) (do ((i 1 (+ i 1)) (product 1 (* product i))) ((> i n) product)))
(check (factorial 25) => 15511210043330985984000000)
(define (sum-to n step) (do ((i 0 (+ i 1)) (sum 0 (+ sum step))) ((= i n) sum)))
(check (list (sum-to 5000 2) (sum-to 5000 .5) (sum-to 5000 1/2) (sum-to 5000 2))
       => (10000 2500. 2500 10000))
(define (grow x n) (if (= n 0) x (grow (* x 2.) (- n 1))))
(check (= (grow (grow 1e-300 1000) 900) (* 1e-300 (expt 2. 1000) (expt 2. 900))) => #t)
