;;; (tarry profile): a program means the same when it is profiled.
;; stress-period: 2000

(define (build n) (if (= n 0) '() (cons n (build (- n 1)))))
(define (sum numbers) (apply + numbers))

(check (profile (+ 1 2)) => 3)
(check (call-with-values (lambda () (profile 'first (values 1 2))) list) => (1 2))
(check (profile (profile (sum (build 100)))) => 5050)

;; Sampled objects are popped, tied to older ones, and evicted.
(define kept (make-vector 10 '()))
(define (churn count)
  (do ((i 0 (+ i 1))
       (total 0 (+ total (let ((head (list 0)))
                           (set-cdr! head (build 5))
                           (sum head)))))
      ((= i count) total)
    (vector-set! kept (modulo i 10) (build 3))))
(check (profile (churn 500)) => 7500)
(check (profile (let ((numbers (build 2000))) (collect) (sum numbers))) => 2001000)
(check (vector-ref kept 9) => (3 2 1))
(check (profile (with-heap-allocation (lambda () (churn 50)))) => 750)

;; Control leaves, and comes back.
(check (call/cc (lambda (return) (profile (return 'out)))) => out)
(check-error (profile (car (build 0))) "car")
(check (with-exception-handler
        (lambda (condition) 10)
        (lambda () (guard (condition (#f 'never)) (profile (+ 1 (raise-continuable 'why))))))
       => 11)
(check (let ((again #f) (count 0))
         (profile (call/cc (lambda (k) (set! again k))) (set! count (+ count (sum (build 10)))))
         (if (< count 165) (again #f) count))
       => 165)

;; Its code is compiled again, and thrown away.
(define (double x) (+ x x))
(check (profile (do ((i 0 (+ i 1)) (x 0 (double (if (< i 10) i 1.5)))) ((= i 3000) x))) => 3.0)
(check (profile (do ((i 0 (+ i 1))
                     (total 0 (+ total (eval `(length (list ,i ,i)) (interaction-environment)))))
                    ((= i 20) total)
                  (collect)))
       => 40)

(check (let ((box (list 1)))
         (profile (let ((before (checkpoint)))
                    (set-car! box (build 100))
                    (undo! before)
                    (car box))))
       => 1)
