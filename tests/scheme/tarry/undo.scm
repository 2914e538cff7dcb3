;;; (tarry undo), on each kind of thing that can change.

(import (srfi 69) (srfi 111))

(define-syntax undone
  (syntax-rules ()
    ((_ change ... (then look))
     (let ((before (checkpoint)))
       change ...
       (let ((changed (list-copy look)))
         (undo! before)
         (list changed look))))))

(define-record-type point (make-point x) point? (x point-x set-point-x!))

(check (let ((p (list 1 2))) (undone (set-car! p 'a) (set-cdr! p '()) (then p))) => ((a) (1 2)))
(check (let ((v (vector 1 2.5 #\c)))
         (undone (vector-set! v 0 0) (vector-fill! v 'x 1) (then (vector->list v))))
       => ((0 x x) (1 2.5 #\c)))
(check (let ((s (string-copy "abcde")))
         (undone (string-set! s 4 #\λ) (string-copy! s 1 "XY") (then (list (string-copy s)))))
       => (("aXYdλ") ("abcde")))
(check (let ((b (bytevector 1 2 3 4 5 6 7 8 9)))
         (undone (bytevector-u8-set! b 8 0)
                 (read-bytevector! b (open-input-bytevector #u8(7 7)) 1)
                 (then (list (bytevector-copy b)))))
       => ((#u8(1 7 7 4 5 6 7 8 0)) (#u8(1 2 3 4 5 6 7 8 9))))
(check (let ((p (make-point 1)) (b (box 2)))
         (undone (set-point-x! p 3) (set-box! b 4) (then (list (point-x p) (unbox b)))))
       => ((3 4) (1 2)))
(check (let ((next (let ((n 0)) (lambda () (set! n (+ n 1)) n))))
         (undone (next) (next) (then (list (next)))))
       => ((3) (1)))
(check (let* ((forced 0) (promise (delay (begin (set! forced (+ forced 1)) forced))))
         (undone (set! forced 10) (then (list (force promise)))))
       => ((11) (1)))
(check (let ((e (bind 'x 1 (null-environment))) (t (bind 'x 1 (null-environment 'tree))))
         (undone (rebind 'x 2 e) (eval '(set! x 3) t) (then (list (lookup 'x e) (lookup 'x t)))))
       => ((2 3) (1 1)))

;; The table outgrows its buckets, which must not be freed on the fly, and its keys move.
(check (let ((table (make-hash-table eq?)) (key (list 'key)))
         (hash-table-set! table key 'kept)
         (undone (hash-table-delete! table key)
                 (do ((i 0 (+ i 1))) ((= i 300)) (hash-table-set! table (list i) i))
                 (collect)
                 (then (list (hash-table-size table) (hash-table-ref/default table key #f)))))
       => ((300 #f) (1 kept)))

;; Identity is kept, and so is what only the history still reaches.
(check (let* ((inner (list 'inner)) (holder (vector inner (string-copy "only here"))) (c (checkpoint)))
         (vector-fill! holder #f)
         (collect)
         (undo! c)
         (list (eq? (vector-ref holder 0) inner) (vector-ref holder 1)))
       => (#t "only here"))

;; Checkpoints form a tree, and any can be reached from any other.
(check (let* ((v (vector 0 0))
              (root (checkpoint))
              (left (begin (vector-set! v 0 'left) (checkpoint)))
              (further (begin (vector-set! v 1 'further) (checkpoint)))
              (right (begin (undo! root) (vector-set! v 1 'right) (checkpoint))))
         (map (lambda (c) (undo! c) (vector->list v)) (list further right left root further)))
       => ((left further) (0 right) (left 0) (0 0) (left further)))

;; What is newer than the latest checkpoint is left alone, so a search can keep its findings.
(check (let* ((v (vector 0)) (c (checkpoint)) (found (vector '())))
         (do ((i 1 (+ i 1))) ((> i 3) (list v found))
           (vector-set! v 0 (+ (vector-ref v 0) i))
           (vector-set! found 0 (cons (vector-ref v 0) (vector-ref found 0)))
           (collect)
           (undo! c)))
       => (#(0) #((3 2 1))))

;; A variable keeps the very checkpoint that is gone back to.
(define data (vector 'first))
(define mark (checkpoint))
(vector-set! data 0 'second)
(undo! mark)
(vector-set! data 0 'third)
(undo! mark)
(check (vector-ref data 0) => first)

;; Definitions reach the code that had inlined them, also in a frame that is running.
(define (version) 1)
(define (ask) (version))
(check (let ((c (checkpoint)))
         (eval '(define (version) 2))
         (let ((new (ask)))
           (undo! c)
           (list new (ask) (version))))
       => (2 1 1))

(define (read-late) late)
(define (assign-late!) (set! late 2))
(check-error (let ((c (checkpoint)))
               (eval '(define late 1))
               (assign-late!)
               (read-late)
               (undo! c)
               (read-late))
             "unbound variable: late")

(check (let ((c (checkpoint)))
         (eval '(define-syntax version (syntax-rules () ((_) 'macro))))
         (eval '(define-library (made) (import (scheme base)) (export made) (begin (define made 1))))
         (eval '(import (made)))
         (let ((new (eval '(list (version) made))))
           (undo! c)
           (list new (eval '(version)) (guard (e (#t 'gone)) (eval '(import (made)))))))
       => ((macro 1) 1 gone))

;; Ports stay as they are.
(check (let ((port (open-output-string)) (c (checkpoint)))
         (write 'said port)
         (undo! c)
         (get-output-string port))
       => "said")

(check-error (undo! 'c) "undo!: expected a checkpoint, got c")
(define-macro (checkpoint-now) (checkpoint))
(check-error (eval '(checkpoint-now)) "checkpoint: cannot be used while a macro is expanded")
