;;; Pairs and lists. A list that is improper or circular gives an error, at any length.

(define (ring length)
  (let ((items (make-list length '(0 . 0))))
    (set-cdr! (list-tail items (- length 1)) items)
    items))

(define (dotted length)
  (append (make-list length '(0 . 0)) 'end))

(define (fails? thunk)
  (guard (error (#t (error-object? error))) (thunk) #f))

(check (map (lambda (select) (select '((1 2) 3 4 5))) (list caar cadar cadr caddr cadddr cddddr))
       => (1 2 3 4 5 ()))
(check (map (lambda (select) (select '(((a . b) . (c . d)) . ((e . f) . (g . h)))))
            (list caaar cdaar cadar cddar caadr cdadr caddr cdddr))
       => (a b c d e f g h))
(check-error (cadr '(1)) "whose cdr is a pair")
(check-error (caddr '(1 2)) "whose cddr is a pair")
(check (let ((p (cons 1 2))) (set-car! p 'a) (set-cdr! p 'b) p) => (a . b))

(check (map list? (list '() '(1 2) '(1 . 2) 5 (ring 1) (ring 7))) => (#t #t #f #f #f #f))
(check (map length '(() (1) (1 2) (1 2 3) (1 2 3 4))) => (0 1 2 3 4))
(check (map reverse '(() (1) (1 2) (1 (2) 3))) => (() (1) (2 1) (3 (2) 1)))
(check (make-list 2 'a) => (a a))

(check (list (append) (append 'a) (append '(1) '(2)) (append '() 'a) (append '(1) '() '(2 3) 4))
       => (() a (1 2) a (1 2 3 . 4)))
(check (let ((tail (list 2))) (eq? (cdr (append '(1) tail)) tail)) => #t)
(check (length (append (make-list 300 0) '(1 2))) => 302)
(check (list-tail (append (make-list 300 0) #f) 300) => #f)

(check (map list-copy '(() (1 2) (1 . 2) 5)) => (() (1 2) (1 . 2) 5))
(check (let* ((a (list 1 2)) (b (list-copy a))) (set-car! (cdr b) 0) a) => (1 2))

(check (list (list-tail '(a b) 0) (list-tail '(a b) 2) (list-ref '(a b) 1)) => ((a b) () b))
(check (list-ref (ring 3) 10) => (0 . 0))
(check (let ((items (list 1 2))) (list-set! items 1 'b) items) => (1 b))
(check-error (list-tail '(a) 2) "list-tail: index out of range")
(check-error (list-ref '(a) 1) "list-ref: index out of range")
(check-error (list-ref '(a) -1) "list-ref: expected an index")
(check-error (list-set! (list 1) 1.0 0) "list-set!: expected an index")

(check (map (lambda (x) (memq x '(a b c))) '(a b c d)) => ((a b c) (b c) (c) #f))
(check (list (memv 1.5 '(1 1.5)) (memv (expt 9 30) (list (expt 9 30))) (memq (list 1) '((1))))
       => ((1.5) (42391158275216203514294433201) #f))
(check (list (member "b" '("a" "b")) (member 2.0 '(1 2)) (member 2.0 '(1 2) =)) => (("b") #f (2)))
(check (member 2 '(1 2 3) <) => (3))
(check (map (lambda (x) (assq x '((a . 1) (b . 2) (a . 3)))) '(a b c)) => ((a . 1) (b . 2) #f))
(check (list (assv 2.5 '((2.5))) (assoc '(a) '(((a) . 1))) (assoc 2.0 '((2 . x)) =))
       => ((2.5) ((a) . 1) (2 . x)))
(check-error (assq 'b '((a . 1) 5)) "assq: expected a list of pairs")
(check-error (assoc 'b '((a . 1) 5)) "assoc: expected a list of pairs")
(check-error (member 1 '() 'equal) "member: expected a procedure")
(check-error (length 5) "length: expected a list")

(define walkers
  (list length reverse list->vector
        (lambda (x) (append x '())) (lambda (x) (append '() x '()))
        (lambda (x) (memq 'z x)) (lambda (x) (memv 'z x)) (lambda (x) (member 'z x))
        (lambda (x) (member 'z x eq?)) (lambda (x) (assq 'z x)) (lambda (x) (assv 'z x))
        (lambda (x) (assoc 'z x)) (lambda (x) (assoc 'z x eq?))))

(define (accepted bad-list)
  (let loop ((rest walkers))
    (cond ((null? rest) '())
          ((fails? (lambda () ((car rest) bad-list))) (loop (cdr rest)))
          (else (cons (car rest) (loop (cdr rest)))))))

(check (map accepted (map dotted '(0 1 2 3 300))) => (() () () () ()))
(check (map accepted (map ring '(1 2 3 4))) => (() () () ()))
(check (accepted (append (make-list 5 '(0)) (ring 6))) => ())
(check-error (list-copy (ring 2)) "a list that ends")
