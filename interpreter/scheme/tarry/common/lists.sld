;;; The procedures of (tarry common) on lists and vectors.

(define-library (tarry common lists)
  (import (tarry internal) (srfi private) (srfi 1))
  (export first second third last last-pair iota cons* filter remove delete reduce reduce-right fold
          fold-right append-map list-index
          (rename cons* list*) (rename alist-cons acons) (rename list-tabulate build-list)
          (rename list-tabulate make-initialized-list) (rename every andmap) (rename any ormap)
          (rename fold foldl) (rename fold-right foldr) (rename cdr rest) (rename null? empty?)
          (rename every and-map) (rename any or-map) (rename every for-all) (rename any exists)
          (rename find-tail memp) (rename pair? cons?) (rename vector-copy subvector)
          fold-left reduce-left list-head sublist except-last-pair flatten range
          assq-ref assv-ref assoc-ref assq-set! assv-set! assoc-set!
          del-assq del-assv del-assoc delq (rename delq remq)
          build-vector (rename build-vector make-initialized-vector) vector-grow)
  (begin
    (define (checked-list who object) (if (list? object) object (%not-a-list who object)))

    (define fold-left
      (case-lambda
        ((combine initial items)
         "Calls (combine result element ...) from left to right, starting with the initial result."
         (%check-procedure 'fold-left combine)
         (do ((rest (checked-list 'fold-left items) (cdr rest))
              (result initial (combine result (car rest))))
             ((null? rest) result)))
        ((combine initial items . more)
         (%check-procedure 'fold-left combine)
         (fold-left (lambda (result elements) (apply combine result elements))
                    initial
                    (apply zip (map (lambda (items) (checked-list 'fold-left items))
                                    (cons items more)))))))

    (define (reduce-left combine if-empty items)
      "Like fold-left, starting with the first element."
      (%check-procedure 'reduce-left combine)
      (if (null? (checked-list 'reduce-left items))
          if-empty
          (fold-left combine (car items) (cdr items))))

    (define (elements-between who items start end)
      (check-index who end)
      (check-range who start end end)
      (let loop ((rest items) (i 0) (found '()))
        (cond ((= i end) (reverse found))
              ((pair? rest)
               (loop (cdr rest) (+ i 1) (if (< i start) found (cons (car rest) found))))
              (else (%fail who "the list is too short:" items end)))))

    (define (list-head items count)
      "A new list of the first count elements."
      (elements-between 'list-head items 0 count))

    (define (sublist items start end)
      "A new list of the elements from start up to end."
      (elements-between 'sublist items start end))

    (define (except-last-pair items)
      "A new list of all the elements but the last."
      (if (pair? items)
          (drop-right items 1)
          (%fail 'except-last-pair "expected a pair, got" items)))

    (define (flatten tree)
      "A list of the leaves of a tree of pairs, from left to right, without the empty lists."
      (let walk ((tree tree) (later '()))
        (cond ((null? tree) later)
              ((pair? tree) (walk (car tree) (walk (cdr tree) later)))
              (else (cons tree later)))))

    (define range
      (case-lambda
        ((end)
         "A list of the numbers from start, or 0, up to but not including end."
         (range 0 end 1))
        ((start end) (range start end 1))
        ((start end step)
         (for-each (lambda (x)
                     (unless (rational? x) (%fail 'range "expected a finite real number, got" x)))
                   (list start end step))
         (when (zero? step) (%fail 'range "the step must not be zero"))
         (iota (max 0 (exact (ceiling (/ (- end start) step)))) start step))))

    (define (value-of entry) (and entry (cdr entry)))

    (define (assq-ref entries key)
      "The value that assq finds in the association list, or #f."
      (value-of (assq key entries)))

    (define (assv-ref entries key)
      "The value that assv finds in the association list, or #f."
      (value-of (assv key entries)))

    (define (assoc-ref entries key)
      "The value that assoc finds in the association list, or #f."
      (value-of (assoc key entries)))

    (define (with-entry entries entry key value)
      (cond (entry (set-cdr! entry value) entries)
            (else (alist-cons key value entries))))

    (define (assq-set! entries key value)
      "The association list, with the entry that assq finds changed, or else a new one in front."
      (with-entry entries (assq key entries) key value))

    (define (assv-set! entries key value)
      "The association list, with the entry that assv finds changed, or else a new one in front."
      (with-entry entries (assv key entries) key value))

    (define (assoc-set! entries key value)
      "The association list, with the entry that assoc finds changed, or else a new one in front."
      (with-entry entries (assoc key entries) key value))

    (define (del-assq key entries)
      "The association list without the entries whose key is eq? to this one."
      (alist-delete key entries eq?))

    (define (del-assv key entries)
      "The association list without the entries whose key is eqv? to this one."
      (alist-delete key entries eqv?))

    (define (del-assoc key entries)
      "The association list without the entries whose key is equal? to this one."
      (alist-delete key entries))

    (define (delq object items)
      "The list without the elements that are eq? to the object."
      (delete object (checked-list 'delq items) eq?))

    (define (build-vector size procedure)
      "A vector whose element at each index is (procedure index)."
      (check-index 'build-vector size)
      (%check-procedure 'build-vector procedure)
      (do ((result (make-vector size)) (i 0 (+ i 1))) ((= i size) result)
        (vector-set! result i (procedure i))))

    (define (vector-grow items size)
      "A new vector of the size that starts with the vector's elements."
      (check-index 'vector-grow size)
      (when (< size (%vector-size 'vector-grow items))
        (%fail 'vector-grow "expected a size of at least the vector's, got" size))
      (let ((result (make-vector size)))
        (vector-copy! result 0 items)
        result))))
