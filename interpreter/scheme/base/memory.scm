;;; The part of (tarry memory) that calls procedures.

(define (measure thunk)
  "Calls thunk and returns its costs as an association list: run-seconds, gc-seconds,
allocated-bytes, net-bytes (what it left alive, its result included), max-net-bytes (the most
that it added to the heap at one time), evicted-bytes and collections."
  (let ((baseline (%make-baseline)))
    (%begin-measure! baseline)
    (%end-measure baseline (call-with-values thunk (lambda results results)))))

(define (with-heap-allocation thunk)
  "Calls thunk with all allocation going straight to the heap, for data that will last."
  (let* ((setting #t)
         (swap! (lambda () (set! setting (%set-heap-allocation! setting)))))
    (dynamic-wind swap! thunk swap!)))

(define (contcall continuation procedure . arguments)
  "Applies procedure to the arguments, then continuation to its results, which stay on the stack."
  (call-with-values (lambda () (apply procedure arguments)) continuation))

;; Baker's stack-extending let. Nothing is popped under a value that is bound, so every let is one.
(define-syntax dlet
  (syntax-rules ()
    "(dlet ((name value) ...) body ...)
As let: the values stay on the allocation stack for as long as the body runs."
    ((_ ((name expression) ...) body more ...)
     (let ((name expression) ...) body more ...))))
