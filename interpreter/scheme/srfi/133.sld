;;; SRFI 133: the vector library.

(define-library (srfi 133)
  (import (tarry internal) (srfi private))
  (export
   ;; The same bindings as in (scheme base).
   make-vector vector vector-copy vector-append vector? vector-ref vector-length vector-map
   vector-for-each vector-set! vector-fill! vector-copy! vector->list list->vector vector->string
   string->vector

   vector-unfold vector-unfold-right vector-unfold! vector-unfold-right! vector-reverse-copy
   vector-concatenate vector-append-subvectors vector-empty? vector= vector-fold vector-fold-right
   vector-map! vector-count vector-cumulate vector-index vector-index-right vector-skip
   vector-skip-right vector-binary-search vector-any vector-every vector-partition vector-swap!
   vector-reverse! vector-reverse-copy! reverse-vector->list reverse-list->vector)
  (begin
    ;; Fills the indices from `from` up or down to, but not including, `to`.
    (define (fill-by-steps! who procedure target from to step seeds)
      (%check-procedure who procedure)
      (if (null? seeds)
          (do ((i from (+ i step))) ((= i to))
            (vector-set! target i (procedure i)))
          (let loop ((i from) (seeds seeds))
            (unless (= i to)
              (let-values (((element . seeds) (apply procedure i seeds)))
                (vector-set! target i element)
                (loop (+ i step) seeds))))))

    (define (vector-unfold procedure size . seeds)
      "A vector filled from the left: (procedure index seed ...) gives an element and new seeds."
      (check-index 'vector-unfold size)
      (let ((result (make-vector size)))
        (fill-by-steps! 'vector-unfold procedure result 0 size 1 seeds)
        result))

    (define (vector-unfold-right procedure size . seeds)
      "Like vector-unfold, but fills from the right."
      (check-index 'vector-unfold-right size)
      (let ((result (make-vector size)))
        (fill-by-steps! 'vector-unfold-right procedure result (- size 1) -1 -1 seeds)
        result))

    (define (vector-unfold! procedure target start end . seeds)
      "Like vector-unfold, but fills a range of an existing vector."
      (check-range 'vector-unfold! start end (%vector-size 'vector-unfold! target))
      (fill-by-steps! 'vector-unfold! procedure target start end 1 seeds))

    (define (vector-unfold-right! procedure target start end . seeds)
      "Like vector-unfold-right, but fills a range of an existing vector."
      (check-range 'vector-unfold-right! start end (%vector-size 'vector-unfold-right! target))
      (fill-by-steps! 'vector-unfold-right! procedure target (- end 1) (- start 1) -1 seeds))

    (define (vector-swap! items i j)
      "Exchanges two elements."
      (let ((a (vector-ref items i))
            (b (vector-ref items j)))
        (vector-set! items i b)
        (vector-set! items j a)))

    (define-with-range (vector-reverse! items) (items start end)
      "Reverses the vector, or a range of it, in place."
      (do ((i start (+ i 1)) (j (- end 1) (- j 1))) ((>= i j))
        (vector-swap! items i j)))

    (define-with-range (vector-reverse-copy items) (items start end)
      "A new vector of the elements, or of a range of them, in reverse order."
      (let ((result (vector-copy items start end)))
        (vector-reverse! result)
        result))

    (define-with-range (vector-reverse-copy! target at items) (items start end)
      "Like vector-copy!, but the elements arrive in reverse order."
      (check-index 'vector-reverse-copy! at)
      (let ((past (+ at (- end start))))
        (check-range 'vector-reverse-copy! at past (%vector-size 'vector-reverse-copy! target))
        (vector-copy! target at items start end)
        (vector-reverse! target at past)))

    (define-with-range (reverse-vector->list items) (items start end)
      "A list of the elements, or of a range of them, in reverse order."
      (do ((i start (+ i 1)) (result '() (cons (vector-ref items i) result))) ((= i end) result)))

    (define (reverse-list->vector items)
      "A vector of the list's elements in reverse order."
      (let ((result (list->vector items)))
        (vector-reverse! result)
        result))

    (define (vector-concatenate vectors)
      "The result of appending all the vectors in a list."
      (apply vector-append vectors))

    (define (vector-append-subvectors . ranges)
      "The result of appending ranges, each given as three arguments: a vector, a start and an end."
      (let loop ((rest ranges) (size 0))
        (cond ((null? rest) (make-vector size))
              ((or (null? (cdr rest)) (null? (cddr rest)))
               (%fail 'vector-append-subvectors "expected a vector, a start and an end, got" rest))
              (else
               (let ((items (car rest)) (start (cadr rest)) (end (caddr rest)))
                 (check-range 'vector-append-subvectors start end
                              (%vector-size 'vector-append-subvectors items))
                 (let ((result (loop (cdddr rest) (+ size (- end start)))))
                   (vector-copy! result size items start end)
                   result))))))

    (define (vector-empty? items)
      "Whether the vector has no elements."
      (zero? (%vector-size 'vector-empty? items)))

    (define (vector= same? . vectors)
      "Whether the vectors have one length, and elements that are the same at each index."
      (let next ((rest vectors))
        (or (null? rest)
            (null? (cdr rest))
            (and (= (%vector-size 'vector= (car rest)) (%vector-size 'vector= (cadr rest)))
                 (vector-every same? (car rest) (cadr rest))
                 (next (cdr rest))))))

    ;; Defines a procedure of some parameters and then one or more vectors, the first of which is
    ;; `items`. In `body`, `size` is the least of their lengths, and (call index extra ...) calls
    ;; `procedure` on the extras and then the elements at an index.
    (define-syntax define-traversal
      (syntax-rules ()
        ((_ (name procedure parameter ...) (items size call) documentation body)
         (define name
           (case-lambda
             ((procedure parameter ... items)
              documentation
              (%check-procedure 'name procedure)
              (let ((size (%vector-size 'name items)))
                (let-syntax ((call (syntax-rules ()
                                     ((_ index extra (... ...))
                                      (procedure extra (... ...) (vector-ref items index))))))
                  body)))
             ((procedure parameter ... items . more)
              (%check-procedure 'name procedure)
              (let* ((vectors (cons items more))
                     (size (%shortest 'name %vector-size vectors)))
                (let-syntax ((call (syntax-rules ()
                                     ((_ index extra (... ...))
                                      (apply procedure extra (... ...)
                                             (%elements-at vector-ref vectors index))))))
                  body))))))))

    (define-traversal (vector-fold combine initial) (items size call)
      "Calls (combine result element ...) from left to right, starting with the initial result."
      (do ((i 0 (+ i 1)) (result initial (call i result))) ((= i size) result)))

    (define-traversal (vector-fold-right combine initial) (items size call)
      "Calls (combine result element ...) from right to left, starting with the initial result."
      (do ((i (- size 1) (- i 1)) (result initial (call i result))) ((< i 0) result)))

    (define-traversal (vector-map! procedure) (items size call)
      "Like vector-map, but stores the results in the first vector."
      (do ((i 0 (+ i 1))) ((= i size))
        (vector-set! items i (call i))))

    (define-traversal (vector-count counts?) (items size call)
      "The number of indices at which the elements satisfy the predicate."
      (do ((i 0 (+ i 1)) (total 0 (if (call i) (+ total 1) total))) ((= i size) total)))

    (define-traversal (vector-index found?) (items size call)
      "The first index at which the elements satisfy the predicate, or #f."
      (let loop ((i 0))
        (and (< i size) (if (call i) i (loop (+ i 1))))))

    (define-traversal (vector-skip holds?) (items size call)
      "The first index at which the elements do not satisfy the predicate, or #f."
      (let loop ((i 0))
        (and (< i size) (if (call i) (loop (+ i 1)) i))))

    (define-traversal (vector-index-right found?) (items size call)
      "The last index at which the elements satisfy the predicate, or #f."
      (let loop ((i (- size 1)))
        (and (>= i 0) (if (call i) i (loop (- i 1))))))

    (define-traversal (vector-skip-right holds?) (items size call)
      "The last index at which the elements do not satisfy the predicate, or #f."
      (let loop ((i (- size 1)))
        (and (>= i 0) (if (call i) (loop (- i 1)) i))))

    (define-traversal (vector-any found?) (items size call)
      "The first true result of the predicate on the elements at one index, or #f."
      (and (> size 0)
           (let loop ((i 0))
             (if (= i (- size 1)) (call i) (or (call i) (loop (+ i 1)))))))

    (define-traversal (vector-every holds?) (items size call)
      "The last result of the predicate if it is true at every index, and otherwise #f."
      (or (= size 0)
          (let loop ((i 0))
            (if (= i (- size 1)) (call i) (and (call i) (loop (+ i 1)))))))

    (define (vector-cumulate combine initial items)
      "A vector of the successive results of vector-fold."
      (let* ((size (%vector-size 'vector-cumulate items))
             (result (make-vector size)))
        (let loop ((i 0) (previous initial))
          (when (< i size)
            (let ((next (combine previous (vector-ref items i))))
              (vector-set! result i next)
              (loop (+ i 1) next))))
        result))

    (define (vector-binary-search items value compare)
      "An index in a sorted vector at which (compare element value) is zero, or #f."
      (let loop ((low 0) (high (%vector-size 'vector-binary-search items)))
        (and (< low high)
             (let* ((middle (quotient (+ low high) 2))
                    (order (compare (vector-ref items middle) value)))
               (cond ((zero? order) middle)
                     ((negative? order) (loop (+ middle 1) high))
                     (else (loop low middle)))))))

    (define (vector-partition keep? items)
      "Two values: a vector with the elements that satisfy the predicate first, and their number."
      (let* ((size (%vector-size 'vector-partition items))
             (result (make-vector size)))
        (let loop ((i 0) (kept 0))
          (if (= i size)
              (begin (vector-reverse! result kept)
                     (values result kept))
              (let ((item (vector-ref items i)))
                (cond ((keep? item)
                       (vector-set! result kept item)
                       (loop (+ i 1) (+ kept 1)))
                      (else
                       (vector-set! result (- size 1 (- i kept)) item)
                       (loop (+ i 1) kept))))))))))
