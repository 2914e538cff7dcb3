(import (rnrs records syntactic) (rnrs records procedural) (rnrs records inspection)
        (prefix (only (scheme base) define-record-type) r7:) (scheme eval) (scheme write)
        (tarry undo))

(define (written object)
  (let ((port (open-output-string)))
    (write object port)
    (get-output-string port)))

;;; Inheritance.

(define-record-type point (fields x (mutable y)))
(define-record-type (pixel new-pixel is-pixel?)
  (parent point)
  (fields (mutable shade shade shade!)))
(define-record-type voxel (parent pixel) (fields x) (sealed #t))
(define-record-type other (fields x y))

(define p (make-point 1 2))
(define v (make-voxel 1 2 'red 4))
(check (map point? (list p v (make-other 1 2) 5 '(1))) => (#t #t #f #f #f))
(check (list (is-pixel? p) (is-pixel? v) (voxel? v) (voxel? (new-pixel 1 2 3))) => (#f #t #t #f))
(point-y-set! v 20)
(shade! v 'blue)
(check (list (point-x v) (point-y v) (shade v) (voxel-x v)) => (1 20 blue 4))
(check (written v) => "#<voxel x: 1 y: 20 shade: blue x: 4>")
(check-error (shade p) "shade: expected a record of type pixel, got #<point")
(check-error (point-y-set! 5 1) "point-y-set!: expected a record of type point, got 5")
(check-error (point-x (make-other 1 2)) "point-x: expected a record of type point")
(check-error (new-pixel 1 2) "pixel: the constructor expected 3 fields")

;; One call site sees records of several types, and other objects.
(define (total items)
  (let loop ((rest items) (sum 0))
    (cond ((null? rest) sum)
          ((point? (car rest)) (loop (cdr rest) (+ sum (point-y (car rest)))))
          (else (loop (cdr rest) sum)))))
(check (total (list p 1.5 v (make-other 0 100) (new-pixel 0 3 0) "s")) => 25)

;;; Protocols.

(define-record-type interval
  (fields low high)
  (protocol (lambda (new) (lambda (a b) (new (min a b) (max a b))))))
(define-record-type labelled
  (parent interval)
  (fields label)
  (protocol (lambda (for-parent) (lambda (label size) ((for-parent size 0) label)))))
(define-record-type counted
  (parent-rtd (record-type-descriptor labelled) (record-constructor-descriptor labelled))
  (fields count)
  (protocol (lambda (for-parent) (lambda () ((for-parent 'c 9) 0)))))
(check (written (make-interval 5 2)) => "#<interval low: 2 high: 5>")
(check (written (make-counted)) => "#<counted low: 0 high: 9 label: c count: 0>")
(check-error (let () (define-record-type bare (parent interval)) 1) "the parent has a protocol")
(check-error (let () (define-record-type more (parent voxel)) 1) "cannot extend the sealed type")

;;; Generativity.

(define (fresh) (define-record-type t) (record-type-descriptor t))
(define (lasting) (define-record-type t (nongenerative)) (record-type-descriptor t))
(define (by-uid uid . fields) (make-record-type-descriptor 't #f uid #f #f (list->vector fields)))
(check (list (eq? (fresh) (fresh)) (eq? (lasting) (lasting))) => (#f #t))
(check (eq? (by-uid 'one '(mutable a)) (by-uid 'one '(mutable a))) => #t)
(check-error (by-uid 'one '(immutable a)) "another definition has the uid one")

;; Undo takes back a field, and frees a uid.
(check (let ((before (checkpoint)))
         (point-y-set! v 'changed)
         (by-uid 'two '(mutable a))
         (undo! before)
         (list (point-y v) (record-type-field-names (by-uid 'two '(mutable b)))))
       => (20 #(b)))

;;; The procedural layer, and inspection.

(define wide
  (make-record-type-descriptor 'wide (record-type-descriptor pixel) #f #f #f
                               '#((immutable a) (mutable b) (immutable c) (immutable d))))
(define w ((record-constructor (make-record-constructor-descriptor wide #f #f)) 1 2 3 4 5 6 7))
((record-mutator wide 1) w 50)
(check (list (shade w) ((record-accessor wide 1) w)) => (3 50))
(check (map (record-predicate wide) (list w v)) => (#t #f))
(check (list (record-type-name (record-rtd w)) (record-type-name (record-type-parent wide))
             (record-type-field-names wide) (record-field-mutable? wide 0)
             (record-field-mutable? wide 1) (record-type-uid wide) (record-type-generative? wide)
             (record-type-sealed? wide) (record-type-parent (record-rtd p)))
       => (wide pixel #(a b c d) #f #t #f #t #f #f))
(check-error (record-mutator wide 0) "record-mutator: the field is immutable: a")
(check-error (record-accessor wide 4) "expected the index of one of the type's own fields")
(check-error (by-uid #f 'a) "expected (mutable name) or (immutable name), got a")
(check-error (make-record-constructor-descriptor wide (record-constructor-descriptor point) #f)
             "a constructor descriptor of the parent type")

(define-record-type secret (opaque #t))
(define-record-type deeper (parent secret))
(r7:define-record-type <old> (make-old) old?)
(check (map record? (list p (make-secret) (make-deeper) (make-old) 5)) => (#t #f #f #f #f))
(check (list (point? (make-old)) (record-type-descriptor? <old>)) => (#f #f))
(check-error (record-rtd (make-deeper)) "expected a record that is not opaque")

;;; Derived names belong where the type's name was written.

(define-syntax with-hidden-point
  (syntax-rules ()
    ((_ body) (let () (define-record-type point (fields z)) (list (point-z (make-point 7)) body)))))
(check (with-hidden-point (point-x (make-point 8 9))) => (7 8))

(define (define-type . operands)
  (eval `(let () (define-record-type ,@operands) 1) (environment '(rnrs))))
(check-error (define-type 't '(fields a) '(fields b)) "a clause of this kind came before")
(check-error (define-type 't '(fields a a)) "this name is defined twice")
(check-error (define-type 't '(fields (mutable a get))) "expected name, (immutable name")
(check-error (define-type 't '(make-t a)) "expected a clause of R6RS")
(check-error (define-type 't '(parent car)) "parent: expected the name of a record type")

;; R7RS's form, for a program that imports both.
(check (eval '(let ()
                (define-record-type cell (make-cell x) cell? (x cell-x))
                (cell-x (make-cell 1)))
             (environment '(scheme base) '(rnrs records syntactic)))
       => 1)
