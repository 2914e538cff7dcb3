;;; The three programs of Danvy's measurements, in the subset of Scheme that CellLisp runs.

(define second (lambda (list) (car (cdr list))))
(define third (lambda (list) (second (cdr list))))

;;; A metacircular interpreter, which runs Fibonacci by self-application.

(define look-up
  (lambda (name bindings)
    (if (pair? bindings)
        (if (eq? name (car (car bindings))) (cdr (car bindings)) (look-up name (cdr bindings)))
        name)))

(define bind
  (lambda (names values bindings)
    (if (pair? names)
        (cons (cons (car names) (car values)) (bind (cdr names) (cdr values) bindings))
        bindings)))

(define evaluate-each
  (lambda (forms bindings)
    (if (pair? forms)
        (cons (evaluate (car forms) bindings) (evaluate-each (cdr forms) bindings))
        '())))

(define evaluate
  (lambda (form bindings)
    (if (pair? form)
        (if (eq? (car form) 'lambda)
            (cons form bindings)
            (if (eq? (car form) 'if)
                (evaluate (if (evaluate (second form) bindings) (third form) (third (cdr form)))
                          bindings)
                (invoke (evaluate (car form) bindings) (evaluate-each (cdr form) bindings))))
        (look-up form bindings))))

(define invoke
  (lambda (procedure values)
    (if (pair? procedure)
        (evaluate (third (car procedure)) (bind (second (car procedure)) values (cdr procedure)))
        ((if (eq? procedure '+) + (if (eq? procedure '-) - <)) (car values) (second values)))))

(define metacircular
  (lambda ()
    (evaluate '((lambda (fib) (fib fib 19))
                (lambda (fib n) (if (< n 2) n (+ (fib fib (- n 1)) (fib fib (- n 2))))))
              '())))

;;; Same-fringe by lazy streams, on two trees of different shapes. It counts the leaves that agree.

(define full-tree
  (lambda (depth) (if (< depth 1) 1 (cons (full-tree (- depth 1)) (full-tree (- depth 1))))))

(define leaning-tree (lambda (n tree) (if (< n 2) tree (leaning-tree (- n 1) (cons 1 tree)))))

(define fringe
  (lambda (tree later)
    (if (pair? tree)
        (fringe (car tree) (lambda () (fringe (cdr tree) later)))
        (cons tree later))))

(define agree
  (lambda (a b count)
    (if (if (pair? a) (if (pair? b) (eq? (car a) (car b)) #f) #f)
        (agree ((cdr a)) ((cdr b)) (+ count 1))
        count)))

(define compare-fringes
  (lambda (a b times count)
    (if (< times 1)
        count
        (compare-fringes a b (- times 1)
                         (agree (fringe a (lambda () '())) (fringe b (lambda () '())) count)))))

(define same-fringe (lambda () (compare-fringes (full-tree 15) (leaning-tree 32768 1) 6 0)))

;;; Reduction of S, K and I. An application is a pair. It finds the Church numeral for 2 to the 14.

(define reduce
  (lambda (head spine count)
    (if (pair? head)
        (reduce (car head) (cons (cdr head) spine) count)
        (if (eq? head 'S)
            (reduce (cons (cons (car spine) (third spine)) (cons (second spine) (third spine)))
                    (cdr (cdr (cdr spine)))
                    count)
            (if (eq? head 'K)
                (reduce (car spine) (cdr (cdr spine)) count)
                (if (eq? head 'zero)
                    count
                    (reduce (car spine) (cdr spine) (if (eq? head 'I) count (+ count 1)))))))))

(define successor (cons 'S (cons (cons 'S (cons 'K 'S)) 'K)))
(define numeral (lambda (n) (if (< n 2) 'I (cons successor (numeral (- n 1))))))

(define combinators (lambda () (reduce (cons (numeral 14) (numeral 2)) '(add-one zero) 0)))
