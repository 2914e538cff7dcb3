;;; Generators made of continuations.
;; answer: 6553600

(define (generator walk)
  (define return #f)
  (define resume #f)
  (define (yield x) (call/cc (lambda (k) (set! resume k) (return x))))
  (lambda ()
    (call/cc (lambda (k)
               (set! return k)
               (if resume (resume #f) (begin (walk yield) (return #f)))))))
(define (tree depth) (if (= depth 0) 1 (cons (tree (- depth 1)) (tree (- depth 1)))))
(define (leaves t)
  (generator (lambda (yield)
               (let walk ((t t)) (if (pair? t) (begin (walk (car t)) (walk (cdr t))) (yield t))))))
(define (total next) (let loop ((sum 0)) (let ((x (next))) (if x (loop (+ sum x)) sum))))
(define forest (tree 16))
(display (do ((i 0 (+ i 1)) (sum 0 (+ sum (total (leaves forest))))) ((= i 100) sum)))
