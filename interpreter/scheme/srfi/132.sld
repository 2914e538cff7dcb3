;;; SRFI 132: sorting. Every sort is a stable merge sort of a copy, so an error in the ordering
;;; leaves even the argument of a destructive sort as it was.

(define-library (srfi 132)
  (import (tarry internal) (srfi private))
  (export list-sorted? vector-sorted? list-sort list-stable-sort list-sort! list-stable-sort!
          vector-sort vector-stable-sort vector-sort! vector-stable-sort!
          list-merge list-merge! vector-merge vector-merge!
          list-delete-neighbor-dups list-delete-neighbor-dups!
          vector-delete-neighbor-dups vector-delete-neighbor-dups!
          vector-find-median vector-find-median! vector-select! vector-separate!)
  (begin
    (define (check-list who object)
      (unless (list? object) (%not-a-list who object)))

    (define (list-sorted? less? items)
      "Whether no element of the list is less than the one before it."
      (check-list 'list-sorted? items)
      (or (null? items)
          (let loop ((previous (car items)) (rest (cdr items)))
            (or (null? rest)
                (and (not (less? (car rest) previous)) (loop (car rest) (cdr rest)))))))

    (define-with-range (vector-sorted? less? items) (items start end)
      "Whether no element of the vector, or of a range of it, is less than the one before it."
      (let loop ((i (+ start 1)))
        (or (>= i end)
            (and (not (less? (vector-ref items i) (vector-ref items (- i 1)))) (loop (+ i 1))))))

    (define (copy-range! target at items start end)
      (do ((i start (+ i 1)) (at at (+ at 1))) ((= i end))
        (vector-set! target at (vector-ref items i))))

    (define (merge-ranges! less? target at left i left-end right j right-end)
      (let loop ((at at) (i i) (j j))
        (cond ((= i left-end) (copy-range! target at right j right-end))
              ((= j right-end) (copy-range! target at left i left-end))
              (else
               (let ((a (vector-ref left i))
                     (b (vector-ref right j)))
                 (cond ((less? b a)
                        (vector-set! target at b)
                        (loop (+ at 1) i (+ j 1)))
                       (else
                        (vector-set! target at a)
                        (loop (+ at 1) (+ i 1) j))))))))

    (define (insertion-sort! less? items start end)
      (do ((i (+ start 1) (+ i 1))) ((>= i end))
        (let ((item (vector-ref items i)))
          (let loop ((hole i))
            (if (and (> hole start) (less? item (vector-ref items (- hole 1))))
                (begin (vector-set! items hole (vector-ref items (- hole 1)))
                       (loop (- hole 1)))
                (vector-set! items hole item))))))

    ;; Sorts and returns `items`, which nothing else refers to.
    (define (sort-fresh! who less? items)
      (%check-procedure who less?)
      ;; The two vectors start with the same elements in the range, and trade places at each level.
      (let sort! ((target items) (spare (vector-copy items)) (start 0) (end (vector-length items)))
        (if (<= (- end start) 6)
            (insertion-sort! less? target start end)
            (let ((middle (quotient (+ start end) 2)))
              (sort! spare target start middle)
              (sort! spare target middle end)
              (if (less? (vector-ref spare middle) (vector-ref spare (- middle 1)))
                  (merge-ranges! less? target start spare start middle spare middle end)
                  (copy-range! target start spare start end)))))
      items)

    (define (sorted-elements who less? items)
      (%check-procedure who less?)
      (check-list who items)
      (sort-fresh! who less? (list->vector items)))

    (define (list-sort less? items)
      "A new list of the elements in increasing order. Equal elements keep their order."
      (vector->list (sorted-elements 'list-sort less? items)))

    (define (list-sort! less? items)
      "Like list-sort, but stores the elements in the list itself, which it returns."
      (let ((sorted (sorted-elements 'list-sort! less? items)))
        (do ((rest items (cdr rest)) (i 0 (+ i 1))) ((null? rest) items)
          (set-car! rest (vector-ref sorted i)))))

    (define-with-range (vector-sort less? items) (items start end)
      "A new vector of the elements, or of a range of them, in increasing order. It is stable."
      (sort-fresh! 'vector-sort less? (vector-copy items start end)))

    (define-with-range (vector-sort! less? items) (items start end)
      "Like vector-sort, but stores the elements in the vector itself."
      (vector-copy! items start (sort-fresh! 'vector-sort! less? (vector-copy items start end))))

    (define list-stable-sort list-sort)
    (define list-stable-sort! list-sort!)
    (define vector-stable-sort vector-sort)
    (define vector-stable-sort! vector-sort!)

    (define (list-merge less? left right)
      "One sorted list from two. Of equal elements, those of the first list come first."
      (check-list 'list-merge left)
      (check-list 'list-merge right)
      (let loop ((a left) (b right))
        (cond ((null? a) b)
              ((null? b) a)
              ((less? (car b) (car a)) (cons (car b) (loop a (cdr b))))
              (else (cons (car a) (loop (cdr a) b))))))

    (define (list-merge! less? left right)
      "Like list-merge, but links the pairs of the two lists."
      (check-list 'list-merge! left)
      (check-list 'list-merge! right)
      (let ((head (list #f)))
        (let loop ((last head) (a left) (b right))
          (cond ((null? a) (set-cdr! last b))
                ((null? b) (set-cdr! last a))
                ((less? (car b) (car a)) (set-cdr! last b) (loop b a (cdr b)))
                (else (set-cdr! last a) (loop a (cdr a) b))))
        (cdr head)))

    ;; Four values: the start and end in each vector, from as many of them as `bounds` lists.
    (define (merge-bounds who left right bounds)
      (define (bound index default)
        (if (< index (length bounds)) (list-ref bounds index) default))
      (when (> (length bounds) 4) (%fail who "expected at most four bounds, got" bounds))
      (let* ((left-size (%vector-size who left))
             (right-size (%vector-size who right))
             (i (bound 0 0))
             (left-end (bound 1 left-size))
             (j (bound 2 0))
             (right-end (bound 3 right-size)))
        (check-range who i left-end left-size)
        (check-range who j right-end right-size)
        (values i left-end j right-end)))

    (define (vector-merge less? left right . bounds)
      "One sorted vector from two, or from a start and an end in each."
      (let-values (((i left-end j right-end) (merge-bounds 'vector-merge left right bounds)))
        (let ((result (make-vector (+ (- left-end i) (- right-end j)))))
          (merge-ranges! less? result 0 left i left-end right j right-end)
          result)))

    (define vector-merge!
      (case-lambda
        ((less? target left right)
         "Like vector-merge, but stores the result in the target, from an index that defaults to 0."
         (vector-merge! less? target left right 0))
        ((less? target left right at . bounds)
         (let-values (((i left-end j right-end) (merge-bounds 'vector-merge! left right bounds)))
           (check-index 'vector-merge! at)
           (check-range 'vector-merge! at (+ at (- left-end i) (- right-end j))
                        (%vector-size 'vector-merge! target))
           (merge-ranges! less? target at left i left-end right j right-end)))))

    (define (list-delete-neighbor-dups! same? items)
      "Like list-delete-neighbor-dups, but unlinks the list's own pairs."
      (check-list 'list-delete-neighbor-dups! items)
      (let loop ((kept items))
        (cond ((or (null? kept) (null? (cdr kept))) items)
              ((same? (car kept) (cadr kept)) (set-cdr! kept (cddr kept)) (loop kept))
              (else (loop (cdr kept))))))

    (define (list-delete-neighbor-dups same? items)
      "A list of the first element of each run of elements that are the same."
      (check-list 'list-delete-neighbor-dups items)
      (list-delete-neighbor-dups! same? (list-copy items)))

    (define-with-range (vector-delete-neighbor-dups! same? items) (items start end)
      "Packs the first element of each run at the start of the range, and returns where they end."
      (let loop ((i start) (packed start))
        (cond ((= i end) packed)
              ((and (> i start) (same? (vector-ref items (- packed 1)) (vector-ref items i)))
               (loop (+ i 1) packed))
              (else (vector-set! items packed (vector-ref items i))
                    (loop (+ i 1) (+ packed 1))))))

    (define-with-range (vector-delete-neighbor-dups same? items) (items start end)
      "A vector of the first element of each run of elements that are the same."
      (let ((copy (vector-copy items start end)))
        (vector-copy copy 0 (vector-delete-neighbor-dups! same? copy))))

    (define (swap! items i j)
      (let ((item (vector-ref items i)))
        (vector-set! items i (vector-ref items j))
        (vector-set! items j item)))

    ;; Quickselect: puts at `index` what sorting would, with nothing greater before it and nothing
    ;; less after. Pivots come from a Lehmer generator, so no ordinary pattern makes it quadratic.
    (define (select! less? items index start end)
      (let narrow ((start start) (end end) (seed 1))
        (when (> (- end start) 1)
          (let ((seed (remainder (* seed 48271) 2147483647)))
            (swap! items start (+ start (remainder seed (- end start))))
            (let ((pivot (vector-ref items start)))
              ;; Elements equal to the pivot lie from `low` up to `i`.
              (let split ((low start) (i (+ start 1)) (high end))
                (cond ((= i high)
                       (cond ((< index low) (narrow start low seed))
                             ((>= index high) (narrow high end seed))))
                      ((less? (vector-ref items i) pivot)
                       (swap! items low i)
                       (split (+ low 1) (+ i 1) high))
                      ((less? pivot (vector-ref items i))
                       (swap! items i (- high 1))
                       (split low i (- high 1)))
                      (else (split low (+ i 1) high)))))))))

    (define (check-rank who rank limit)
      (check-index who rank)
      (unless (< rank limit) (%fail who "the range has too few elements for the rank" rank)))

    (define-with-range (vector-select! less? items rank) (items start end)
      "The element that sorting would put at a rank, from 0, in the vector or range. Reorders it."
      (check-rank 'vector-select! rank (- end start))
      (select! less? items (+ start rank) start end)
      (vector-ref items (+ start rank)))

    (define-with-range (vector-separate! less? items count) (items start end)
      "Moves the count least elements of the vector, or of a range of it, to its front."
      (check-rank 'vector-separate! count (+ (- end start) 1))
      (select! less? items (+ start count) start end))

    (define (average a b) (/ (+ a b) 2))

    (define (median size element-at if-empty mean)
      (cond ((zero? size) if-empty)
            ((odd? size) (element-at (quotient size 2)))
            (else (mean (element-at (- (quotient size 2) 1)) (element-at (quotient size 2))))))

    (define vector-find-median
      (case-lambda
        ((less? items if-empty)
         "The middle element in order, or the mean of the middle two, by default their average."
         (vector-find-median less? items if-empty average))
        ((less? items if-empty mean)
         (let* ((size (%vector-size 'vector-find-median items))
                (copy (vector-copy items)))
           (median size (lambda (rank) (vector-select! less? copy rank)) if-empty mean)))))

    (define vector-find-median!
      (case-lambda
        ((less? items if-empty)
         "Like vector-find-median, but leaves the vector sorted."
         (vector-find-median! less? items if-empty average))
        ((less? items if-empty mean)
         (vector-sort! less? items)
         (median (vector-length items) (lambda (rank) (vector-ref items rank)) if-empty mean))))))
