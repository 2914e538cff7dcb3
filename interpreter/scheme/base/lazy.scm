;;; Promises. What the content is depends on the state:
;;;
;;;   done     the value
;;;   delay    a thunk that gives the value
;;;   lazy     a thunk that gives another promise, which stands for this one
;;;   moved    the promise that took over this one's thunk

(define-record-type promise
  (%make-promise state content)
  %promise?
  (state %promise-state %set-promise-state!)
  (content %promise-content %set-promise-content!))

(define (%make-delay thunk) (%make-promise 'delay thunk))
(define (%make-lazy thunk) (%make-promise 'lazy thunk))

(define (promise? object)
  "Whether the object is a promise."
  (%promise? object))

(define (make-promise object)
  "A promise that already has the object as its value. A promise is itself."
  (if (%promise? object) object (%make-promise 'done object)))

(define (%set-promise! promise state content)
  (%set-promise-state! promise state)
  (%set-promise-content! promise content))

(define (%promise-home promise)
  (if (eq? (%promise-state promise) 'moved) (%promise-home (%promise-content promise)) promise))

;; The outer promise takes over the inner one's work, and not the reverse, so that nothing holds the
;; links of a chain of delay-force that have been passed.
(define (%take-over! outer inner)
  (unless (eq? outer inner)
    (%set-promise! outer (%promise-state inner) (%promise-content inner))
    (unless (eq? (%promise-state inner) 'done)
      (%set-promise! inner 'moved outer))))

(define (force promise)
  "The promise's value, which is computed only the first time. Any other object is itself."
  (if (%promise? promise)
      (let ((state (%promise-state promise))
            (content (%promise-content promise)))
        (cond ((eq? state 'done) content)
              ((eq? state 'moved) (force content))
              (else
               ;; The thunk may force this promise itself, and then the first value stands.
               (let* ((result (content))
                      (home (%promise-home promise)))
                 (cond ((eq? (%promise-state home) 'done))
                       ((eq? state 'delay) (%set-promise! home 'done result))
                       ((%promise? result) (%take-over! home (%promise-home result)))
                       (else (%fail 'force "expected delay-force to give a promise, got" result)))
                 (force home)))))
      promise))
