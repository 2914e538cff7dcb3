;;; SRFI 95: sorting and merging by a key. SRFI 132 does the work.

(define-library (srfi 95)
  (import (tarry internal)
          (srfi collections-private)
          (only (srfi 132) list-sort list-sorted? list-merge list-merge!))
  (export sorted? merge merge! sort sort!)
  (begin
    (define (elements who sequence)
      (cond ((list? sequence) sequence)
            ((vector? sequence) (vector->list sequence))
            ((string? sequence) (string->list sequence))
            (else (%fail who "expected a list, a vector or a string, got" sequence))))

    ;; Pairs of a key and its element, so that each key is computed once.
    (define (with-keys key items) (map (lambda (item) (cons (key item) item)) items))
    (define (by-key less?) (lambda (a b) (less? (car a) (car b))))

    (define (sorted-elements who sequence less? key)
      (check-procedures who less? key)
      (if (eq? key values)
          (list-sort less? (elements who sequence))
          (map cdr (list-sort (by-key less?) (with-keys key (elements who sequence))))))

    (define-with-defaults (sorted? sequence less? (key values))
      "Whether the list, vector or string is in order, by its elements or by their keys."
      (check-procedures 'sorted? less? key)
      (list-sorted? less? (map key (elements 'sorted? sequence))))

    (define-with-defaults (sort sequence less? (key values))
      "A stably sorted copy of the list, vector or string, by its elements or by their keys."
      (let ((items (sorted-elements 'sort sequence less? key)))
        (cond ((vector? sequence) (list->vector items))
              ((string? sequence) (list->string items))
              (else items))))

    (define-with-defaults (sort! sequence less? (key values))
      "Like sort, but rearranges the list, vector or string itself, and returns it."
      (let ((items (sorted-elements 'sort! sequence less? key)))
        (cond ((vector? sequence) (vector-copy! sequence 0 (list->vector items)))
              ((string? sequence) (string-copy! sequence 0 (list->string items)))
              (else (do ((rest sequence (cdr rest)) (items items (cdr items))) ((null? rest))
                      (set-car! rest (car items)))))
        sequence))

    (define (check-merge who first second less? key)
      (check-list who first)
      (check-list who second)
      (check-procedures who less? key))

    (define-with-defaults (merge first second less? (key values))
      "A new sorted list of the elements of two sorted lists. Of equal ones, the first's lead."
      (check-merge 'merge first second less? key)
      (map cdr (list-merge (by-key less?) (with-keys key first) (with-keys key second))))

    (define-with-defaults (merge! first second less? (key values))
      "Like merge, but reuses the pairs of the two lists."
      (define (keyed-pairs items)
        (if (null? items) '() (cons (cons (key (car items)) items) (keyed-pairs (cdr items)))))
      (check-merge 'merge! first second less? key)
      (let ((pairs (map cdr (list-merge! (by-key less?) (keyed-pairs first) (keyed-pairs second)))))
        (do ((rest (reverse pairs) (cdr rest))
             (result '() (begin (set-cdr! (car rest) result) (car rest))))
            ((null? rest) result))))))
