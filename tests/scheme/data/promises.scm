;;; Promises.

(check (let* ((runs 0) (p (delay (begin (set! runs (+ runs 1)) 'value)))) (force p)
         (list (force p) runs))
       => (value 1))
(check (list (force (make-promise 1)) (force 2) (promise? (delay 1)) (promise? (lambda () 1)))
       => (1 2 #t #f))
(check (let ((p (delay 1))) (eq? p (make-promise p))) => #t)
(check (promise? (force (delay (delay 1)))) => #t)

(define (countdown n)
  (delay-force (if (= n 0) (delay 'done) (countdown (- n 1)))))
(check (force (countdown 300)) => done)

;; The promises of a chain share one computation, whichever is forced first.
(check (let* ((runs 0)
              (inner (delay (begin (set! runs (+ runs 1)) runs)))
              (middle (delay-force inner))
              (outer (delay-force middle))
              (first (force outer)))
         (list first (force inner) (force middle) runs))
       => (1 1 1 1))

;; When a promise forces itself, the value that is found first stands.
(check (letrec ((first? #t)
                (p (delay (if first? (begin (set! first? #f) (force p) 'outer) 'inner))))
         (force p))
       => inner)

;; A promise whose computation was abandoned can be forced again.
(check (let* ((fail? #t)
              (inner (delay (if fail? (raise 'oops) 'fine)))
              (outer (delay-force inner)))
         (guard (error (#t #f)) (force outer))
         (set! fail? #f)
         (let ((first (force inner))) (list first (force outer))))
       => (fine fine))
(check-error (force (delay-force 5)) "expected delay-force to give a promise")
