;;; SRFI 1: folds, maps and searches over any number of lists, which stop at the shortest.

;; Defines a procedure of some parameters and then one or more lists. `body` is compiled once for
;; one list, which it then walks with no allocation, and once for several. In it, `start` is a
;; cursor at the first position, and these are macros:
;;
;;   (end? cursor)                         whether some list has ended
;;   (next cursor)                         the cursor at the next position
;;   (call procedure cursor extra ...)     calls the procedure on the elements, then the extras
;;   (call* procedure cursor extra ...)    the same, on the pairs
(define-syntax define-traversal
  (syntax-rules ()
    ((_ (name procedure parameter ...) (start end? next call call*) documentation body)
     (define name
       (case-lambda
         ((procedure parameter ... start)
          documentation
          (%check-procedure 'name procedure)
          (let-syntax ((end? (syntax-rules () ((_ rest) (end-of-list? 'name rest start))))
                       (next (syntax-rules () ((_ rest) (cdr rest))))
                       (call (syntax-rules () ((_ f rest . extra) (f (car rest) . extra))))
                       (call* (syntax-rules () ((_ f rest . extra) (f rest . extra)))))
            body))
         ((procedure parameter ... items . more)
          (%check-procedure 'name procedure)
          (let ((start (cons items more)))
            (let-syntax ((end? (syntax-rules () ((_ rests) (not (%all-pairs? 'name rests start)))))
                         (next (syntax-rules () ((_ rests) (%cdrs rests))))
                         (call (syntax-rules ()
                                 ((_ f rests . extra) (apply-with f (%cars rests) . extra))))
                         (call* (syntax-rules ()
                                  ((_ f rests . extra) (apply-with f rests . extra)))))
              body))))))))

(define-syntax apply-with
  (syntax-rules ()
    ((_ procedure arguments) (apply procedure arguments))
    ((_ procedure arguments extra) (apply procedure (append arguments (list extra))))))

(define-traversal (fold combine initial) (start end? next call call*)
  "Calls (combine element ... result) from left to right, starting with the initial result."
  (let loop ((at start) (result initial))
    (if (end? at) result (loop (next at) (call combine at result)))))

(define-traversal (fold-right combine initial) (start end? next call call*)
  "Calls (combine element ... result) from right to left, starting with the initial result."
  (let loop ((at start))
    (if (end? at) initial (call combine at (loop (next at))))))

(define-traversal (pair-fold combine initial) (start end? next call call*)
  "Like fold, but on the pairs of the lists. The procedure may change their cdrs."
  (let loop ((at start) (result initial))
    (if (end? at)
        result
        (let ((following (next at)))
          (loop following (call* combine at result))))))

(define-traversal (pair-fold-right combine initial) (start end? next call call*)
  "Like fold-right, but on the pairs of the lists."
  (let loop ((at start))
    (if (end? at) initial (call* combine at (loop (next at))))))

(define-traversal (pair-for-each procedure) (start end? next call call*)
  "Like for-each, but on the pairs of the lists. The procedure may change their cdrs."
  (let loop ((at start))
    (unless (end? at)
      (let ((following (next at)))
        (call* procedure at)
        (loop following)))))

(define-traversal (count counts?) (start end? next call call*)
  "The number of positions at which the elements satisfy the predicate."
  (let loop ((at start) (total 0))
    (if (end? at) total (loop (next at) (if (call counts? at) (+ total 1) total)))))

(define-traversal (filter-map procedure) (start end? next call call*)
  "Like map, but leaves out the results that are #f."
  (let loop ((at start))
    (cond ((end? at) '())
          ((call procedure at) => (lambda (result) (cons result (loop (next at)))))
          (else (loop (next at))))))

(define-traversal (append-map procedure) (start end? next call call*)
  "Like map, but appends the results."
  (if (end? start)
      '()
      (let loop ((at start))
        (let* ((result (call procedure at))
               (following (next at)))
          (if (end? following) result (append result (loop following)))))))

(define-traversal (any found?) (start end? next call call*)
  "The first true result of the predicate on the elements at one position, or #f."
  (and (not (end? start))
       (let loop ((at start))
         (let ((following (next at)))
           (if (end? following) (call found? at) (or (call found? at) (loop following)))))))

(define-traversal (every holds?) (start end? next call call*)
  "The last result of the predicate if it is true at every position, and otherwise #f."
  (or (end? start)
      (let loop ((at start))
        (let ((following (next at)))
          (if (end? following) (call holds? at) (and (call holds? at) (loop following)))))))

(define-traversal (list-index found?) (start end? next call call*)
  "The first position at which the elements satisfy the predicate, or #f."
  (let loop ((at start) (index 0))
    (cond ((end? at) #f)
          ((call found? at) index)
          (else (loop (next at) (+ index 1))))))

(define append-map! append-map)
(define map-in-order map)

(define (map! procedure items . more)
  "Like map, but stores the results in the first list."
  (if (null? more)
      (pair-for-each (lambda (pair) (set-car! pair (procedure (car pair)))) items)
      (apply pair-for-each
             (lambda pairs (set-car! (car pairs) (apply procedure (%cars pairs))))
             items more))
  items)

(define (reduce combine identity items)
  "Like fold, but starts from the first element. The identity is the result for an empty list."
  (%check-procedure 'reduce combine)
  (if (end-of-list? 'reduce items items)
      identity
      (let loop ((rest (cdr items)) (result (car items)))
        (if (end-of-list? 'reduce rest items)
            result
            (loop (cdr rest) (combine (car rest) result))))))

(define (reduce-right combine identity items)
  "Like fold-right, but starts from the last element. The identity is the result for an empty list."
  (%check-procedure 'reduce-right combine)
  (if (end-of-list? 'reduce-right items items)
      identity
      (let loop ((item (car items)) (rest (cdr items)))
        (if (end-of-list? 'reduce-right rest items)
            item
            (combine item (loop (car rest) (cdr rest)))))))

(define unfold
  (case-lambda
    ((stop? element successor seed)
     "A list of (element seed) for each successive seed until (stop? seed), then (make-tail seed)."
     (unfold stop? element successor seed (lambda (seed) '())))
    ((stop? element successor seed make-tail)
     (let loop ((seed seed))
       (if (stop? seed)
           (make-tail seed)
           (let ((item (element seed)))
             (cons item (loop (successor seed)))))))))

(define unfold-right
  (case-lambda
    ((stop? element successor seed)
     "Like unfold, but builds the list from its end, on to a tail that is empty by default."
     (unfold-right stop? element successor seed '()))
    ((stop? element successor seed tail)
     (if (stop? seed)
         tail
         (let ((item (element seed)))
           (unfold-right stop? element successor (successor seed) (cons item tail)))))))
