;;; SRFI 113: making a set or a bag, changing its elements, and walking them.

(define (set? object) "Whether the object is a set." (is-set? object))
(define (bag? object) "Whether the object is a bag." (is-bag? object))

;; All the elements are checked first, so that an error leaves the collection as it was.
(define (add-all! who collection elements)
  (check-list who elements)
  (for-each (lambda (element) (check-key who (comparator-of collection) element)) elements)
  (for-each (lambda (element) (recount! collection element (lambda (count) (+ count 1))))
            elements)
  collection)

(define-twins (set bag) (who kind) (comparator . elements)
  "A new collection of the elements, which the comparator must be able to hash."
  (add-all! who (empty who kind comparator) elements))

(define-twins (list->set list->bag) (who kind) (comparator elements)
  "A new collection of the elements of a list, which the comparator must be able to hash."
  (add-all! who (empty who kind comparator) elements))

;; The SRFI has the comparator first, and a later note on it recommends last.
(define (unfold-collection who kind comparator stop? element successor seed)
  (if (and (procedure? comparator) (comparator? seed))
      (unfold-collection who kind seed comparator stop? element successor)
      (let ((result (empty who kind comparator)))
        (add-all! who result (reverse (unfold-reversed who stop? element successor seed))))))

(define-twins (set-unfold bag-unfold) (who kind) (comparator stop? element successor seed)
  "A collection of (element seed) for each seed until (stop? seed). The comparator may come last."
  (unfold-collection who kind comparator stop? element successor seed))

(define-twins (set-copy bag-copy) (who kind) (collection)
  "A new collection with the same elements and comparator."
  (copy who kind collection))

;;; Single elements.

(define-twins (set-element-comparator bag-element-comparator) (who kind) (collection)
  "The comparator of the collection's elements."
  (comparator-of (checked who kind collection)))

(define-twins (set-empty? bag-empty?) (who kind) (collection)
  "Whether the collection has no elements."
  (= (unique-size (checked who kind collection)) 0))

(define-twins (set-contains? bag-contains?) (who kind) (collection element)
  "Whether the collection has the element."
  (and (entry-of (checked who kind collection) element) #t))

(define-twins (set-member bag-member) (who kind) (collection element default)
  "The collection's own element that is equal to this one, or the default."
  (let ((entry (entry-of (checked who kind collection) element)))
    (if entry (car entry) default)))

(define-twins (set-adjoin bag-adjoin) (who kind) (collection . elements)
  "A copy of the collection, with the elements added."
  (add-all! who (copy who kind collection) elements))

(define-twins (set-adjoin! bag-adjoin!) (who kind) (collection . elements)
  "Adds the elements to the collection, and returns it."
  (add-all! who (checked who kind collection) elements))

(define-twins (list->set! list->bag!) (who kind) (collection elements)
  "Adds the elements of a list to the collection, and returns it."
  (add-all! who (checked who kind collection) elements))

(define (replace! collection element)
  (let ((entry (entry-of collection element)))
    (when entry (store! collection element (cdr entry)))
    collection))

(define-twins (set-replace bag-replace) (who kind) (collection element)
  "A copy of the collection, with the element in place of an equal one if there is one."
  (replace! (copy who kind collection) element))

(define-twins (set-replace! bag-replace!) (who kind) (collection element)
  "Puts the element in place of an equal one if there is one, and returns the collection."
  (replace! (checked who kind collection) element))

(define (delete-all! who collection elements)
  (check-list who elements)
  (for-each (lambda (element) (subtract! collection element 1)) elements)
  collection)

(define-twins (set-delete bag-delete) (who kind) (collection . elements)
  "A copy of the collection, without one occurrence of each element."
  (delete-all! who (copy who kind collection) elements))

(define-twins (set-delete! bag-delete!) (who kind) (collection . elements)
  "Removes one occurrence of each element from the collection, and returns it."
  (delete-all! who (checked who kind collection) elements))

(define-twins (set-delete-all bag-delete-all) (who kind) (collection elements)
  "A copy of the collection, without one occurrence of each element of a list."
  (delete-all! who (copy who kind collection) elements))

(define-twins (set-delete-all! bag-delete-all!) (who kind) (collection elements)
  "Removes one occurrence of each element of a list from the collection, and returns it."
  (delete-all! who (checked who kind collection) elements))

(define (search! who collection element failure success)
  (define (ignore result) (values collection result))
  (define (insert result)
    (add! who collection element 1)
    (ignore result))
  (define (remove result)
    (subtract! collection element 1)
    (ignore result))
  (define (update new-element result)
    (check-key who (comparator-of collection) new-element)
    (cond ((=? (comparator-of collection) element new-element) (replace! collection new-element))
          (else (add! who collection new-element 1)
                (subtract! collection element 1)))
    (ignore result))
  (check-procedures who failure success)
  (let ((entry (entry-of collection element)))
    (if entry (success (car entry) update remove) (failure insert ignore))))

(define-twins (set-search! bag-search!) (who kind) (collection element failure success)
  "Calls (success element update remove) if it has the element, or else (failure insert ignore)."
  (search! who (checked who kind collection) element failure success))

;;; All the elements. A bag's are visited as often as they occur, except by a predicate.

(define (count-where counts? collection)
  (fold-entries (lambda (element count total) (if (counts? element) (+ total count) total))
                0 collection))

(define (set-size set)
  "The number of elements in the set."
  (unique-size (checked 'set-size 'set set)))

(define (bag-size bag)
  "The number of elements in the bag, with each counted as often as it occurs."
  (count-where (lambda (element) #t) (checked 'bag-size 'bag bag)))

(define-twins (set-count bag-count) (who kind) (counts? collection)
  "The number of elements that satisfy the predicate."
  (%check-procedure who counts?)
  (count-where counts? (checked who kind collection)))

(define-twins (set-find bag-find) (who kind) (found? collection failure)
  "The oldest element that satisfies the predicate, or else the result of failure."
  (check-procedures who found? failure)
  (cond ((find-entry (lambda (element count) (found? element)) (checked who kind collection))
         => car)
        (else (failure))))

(define-twins (set-any? bag-any?) (who kind) (found? collection)
  "Whether some element satisfies the predicate."
  (%check-procedure who found?)
  (and (find-entry (lambda (element count) (found? element)) (checked who kind collection)) #t))

(define-twins (set-every? bag-every?) (who kind) (holds? collection)
  "Whether every element satisfies the predicate."
  (%check-procedure who holds?)
  (not (find-entry (lambda (element count) (not (holds? element))) (checked who kind collection))))

(define (fold-elements combine initial collection)
  (fold-entries (lambda (element count result)
                  (do ((left count (- left 1))
                       (result result (combine element result)))
                      ((= left 0) result)))
                initial collection))

(define-twins (set-fold bag-fold) (who kind) (combine initial collection)
  "Calls (combine element result) on each element, oldest first, from the initial result."
  (%check-procedure who combine)
  (fold-elements combine initial (checked who kind collection)))

(define-twins (set-for-each bag-for-each) (who kind) (procedure collection)
  "Calls the procedure on each element, oldest first."
  (%check-procedure who procedure)
  (fold-elements (lambda (element nothing) (procedure element) nothing)
                 (if #f #f) (checked who kind collection)))

(define-twins (set->list bag->list) (who kind) (collection)
  "A list of the elements, oldest first."
  (reverse (fold-elements cons '() (checked who kind collection))))

;; The SRFI has the comparator first, and a later note on it recommends second.
(define (map-collection who kind comparator procedure collection)
  (if (and (procedure? comparator) (comparator? procedure))
      (map-collection who kind procedure comparator collection)
      (let ((result (empty who kind comparator)))
        (%check-procedure who procedure)
        (fold-entries (lambda (element count result)
                        (add! who result (procedure element) count)
                        result)
                      result (checked who kind collection)))))

(define-twins (set-map bag-map) (who kind) (comparator procedure collection)
  "A collection of the procedure's result for each element. The comparator may come second."
  (map-collection who kind comparator procedure collection))

;; Two lists of entries: those whose elements satisfy the predicate, and the others.
(define (sort-out who kind predicate collection)
  (%check-procedure who predicate)
  (let loop ((rest (entries (checked who kind collection))) (in '()) (out '()))
    (cond ((null? rest) (values (reverse in) (reverse out)))
          ((predicate (caar rest)) (loop (cdr rest) (cons (car rest) in) out))
          (else (loop (cdr rest) in (cons (car rest) out))))))

(define (from-entries who kind model chosen)
  (let ((result (empty who kind (comparator-of model))))
    (for-each (lambda (entry) (store! result (car entry) (cdr entry))) chosen)
    result))

(define (drop-entries! collection chosen)
  (for-each (lambda (entry) (store! collection (car entry) 0)) chosen)
  collection)

;; The entries whose elements satisfy the predicate if `wanted` is true, and otherwise the others.
(define (entries-where who kind predicate wanted collection)
  (let-values (((in out) (sort-out who kind predicate collection)))
    (if wanted in out)))

(define-twins (set-filter bag-filter) (who kind) (keep? collection)
  "A new collection of the elements that satisfy the predicate."
  (from-entries who kind collection (entries-where who kind keep? #t collection)))

(define-twins (set-filter! bag-filter!) (who kind) (keep? collection)
  "Removes the elements that do not satisfy the predicate, and returns the collection."
  (drop-entries! collection (entries-where who kind keep? #f collection)))

(define-twins (set-remove bag-remove) (who kind) (drop? collection)
  "A new collection of the elements that do not satisfy the predicate."
  (from-entries who kind collection (entries-where who kind drop? #f collection)))

(define-twins (set-remove! bag-remove!) (who kind) (drop? collection)
  "Removes the elements that satisfy the predicate, and returns the collection."
  (drop-entries! collection (entries-where who kind drop? #t collection)))

(define-twins (set-partition bag-partition) (who kind) (keep? collection)
  "Two new collections: the elements that satisfy the predicate, and those that do not."
  (let-values (((in out) (sort-out who kind keep? collection)))
    (values (from-entries who kind collection in) (from-entries who kind collection out))))

(define-twins (set-partition! bag-partition!) (who kind) (keep? collection)
  "Moves what does not satisfy the predicate to a new collection, and returns the old and the new."
  (let*-values (((in out) (sort-out who kind keep? collection))
                ((others) (from-entries who kind collection out)))
    (values (drop-entries! collection out) others)))
