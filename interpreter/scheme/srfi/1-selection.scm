;;; SRFI 1: choosing elements, association lists, and lists as sets.

;; The elements for which the predicate's truth is `wanted`.
(define (sift who predicate wanted items)
  (%check-procedure who predicate)
  (let loop ((rest items))
    (if (end-of-list? who rest items)
        '()
        (let ((item (car rest)))
          (if (if (predicate item) wanted (not wanted))
              (cons item (loop (cdr rest)))
              (loop (cdr rest)))))))

(define (filter keep? items)
  "A list of the elements that satisfy the predicate."
  (sift 'filter keep? #t items))

(define (remove drop? items)
  "A list of the elements that do not satisfy the predicate."
  (sift 'remove drop? #f items))

(define (sift! who predicate wanted items)
  (let ((head (seek who predicate wanted items)))
    (let loop ((kept head))
      (when (pair? kept)
        (let ((following (seek who predicate wanted (cdr kept))))
          (unless (eq? following (cdr kept)) (set-cdr! kept following))
          (loop following))))
    head))

(define (filter! keep? items)
  "Like filter, but reuses the pairs."
  (sift! 'filter! keep? #t items))

(define (remove! drop? items)
  "Like remove, but reuses the pairs."
  (sift! 'remove! drop? #f items))

(define (partition keep? items)
  "Two lists: the elements that satisfy the predicate, and those that do not."
  (%check-procedure 'partition keep?)
  (let loop ((rest items) (in '()) (out '()))
    (cond ((end-of-list? 'partition rest items) (values (reverse in) (reverse out)))
          ((keep? (car rest)) (loop (cdr rest) (cons (car rest) in) out))
          (else (loop (cdr rest) in (cons (car rest) out))))))

;; The first tail that is empty, or for whose car the predicate's truth is `wanted`.
(define (seek who predicate wanted items)
  (%check-procedure who predicate)
  (let loop ((rest items))
    (if (or (end-of-list? who rest items) (if (predicate (car rest)) wanted (not wanted)))
        rest
        (loop (cdr rest)))))

(define (find found? items)
  "The first element that satisfies the predicate, or #f."
  (let ((tail (seek 'find found? #t items)))
    (and (pair? tail) (car tail))))

(define (find-tail found? items)
  "The first tail whose car satisfies the predicate, or #f."
  (let ((tail (seek 'find-tail found? #t items)))
    (and (pair? tail) tail)))

;; Two values: the elements before the first for which the predicate's truth is `wanted`, and the
;; rest. They are counted, since in a circular list the rest may start at any pair.
(define (split-where who predicate wanted items)
  (%check-procedure who predicate)
  (let loop ((rest items) (count 0))
    (if (or (end-of-list? who rest items) (if (predicate (car rest)) wanted (not wanted)))
        (values (take items count) rest)
        (loop (cdr rest) (+ count 1)))))

(define (take-while holds? items)
  "The longest front of the list whose elements all satisfy the predicate."
  (let-values (((front rest) (split-where 'take-while holds? #f items)))
    front))

(define (drop-while holds? items)
  "What follows the longest front whose elements all satisfy the predicate."
  (seek 'drop-while holds? #f items))

(define (span holds? items)
  "Two values: those of take-while and drop-while."
  (split-where 'span holds? #f items))

(define (break found? items)
  "Two lists: the elements before the first that satisfies the predicate, and the rest."
  (split-where 'break found? #t items))

(define delete
  (case-lambda
    ((object items)
     "A list of the elements that are not the same as the object, by equal? or by same?."
     (delete object items equal?))
    ((object items same?) (sift 'delete (lambda (item) (same? object item)) #f items))))

(define delete!
  (case-lambda
    ((object items) "Like delete, but reuses the pairs." (delete! object items equal?))
    ((object items same?) (sift! 'delete! (lambda (item) (same? object item)) #f items))))

(define delete-duplicates
  (case-lambda
    ((items)
     "A list of the elements that are not the same as an earlier one, by equal? or by same?."
     (unique items member))
    ((items same?)
     (%check-procedure 'delete-duplicates same?)
     (unique items (lambda (item earlier) (covers? same? earlier item))))))

(define (unique items seen?)
  (let loop ((rest items) (kept '()))
    (cond ((end-of-list? 'delete-duplicates rest items) (reverse kept))
          ((seen? (car rest) kept) (loop (cdr rest) kept))
          (else (loop (cdr rest) (cons (car rest) kept))))))

(define (alist-cons key value entries)
  "The association list with a new entry in front."
  (cons (cons key value) entries))

(define (alist-copy entries)
  "A copy of the association list and of each of its entries."
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define alist-delete
  (case-lambda
    ((key entries)
     "The association list without the entries for a key, by equal? or by same?."
     (alist-delete key entries equal?))
    ((key entries same?) (sift 'alist-delete (lambda (entry) (same? key (car entry))) #f entries))))

;;; The SRFI fixes which argument of `same?` comes from which list, so there are two membership
;;; tests: `member` passes the object first, and this passes it second.
(define (covers? same? items object)
  (any (lambda (item) (same? item object)) items))

(define (subset? same? a b)
  (every (lambda (item) (and (member item b same?) #t)) a))

(define (in-any? same? lists)
  (lambda (item) (any (lambda (items) (member item items same?)) lists)))

(define (lset<= same? . lists)
  "Whether each list's elements are all in the next."
  (chain? (lambda (a b) (subset? same? a b)) lists))

(define (lset= same? . lists)
  "Whether the lists have the same elements, in any order and number."
  (chain? (lambda (a b)
            (and (subset? same? a b) (every (lambda (item) (and (covers? same? a item) #t)) b)))
          lists))

(define (adjoin-all same? items additions)
  (fold (lambda (item result) (if (covers? same? result item) result (cons item result)))
        items additions))

(define (lset-adjoin same? items . additions)
  "The list, with each addition that it lacks in front."
  (adjoin-all same? items additions))

(define (lset-union same? . lists)
  "The first list that is not empty, with the elements that it lacks from the others in front."
  (reduce (lambda (items result) (if (null? result) items (adjoin-all same? result items)))
          '() lists))

(define (lset-intersection same? items . others)
  "The elements of the first list that are in all the others."
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) items))

(define (lset-difference same? items . others)
  "The elements of the first list that are in none of the others."
  (remove (in-any? same? others) items))

(define (lset-diff+intersection same? items . others)
  "Two lists: the elements of the first list that are in none of the others, and the rest."
  (let-values (((shared own) (partition (in-any? same? others) items)))
    (values own shared)))

(define (lset-xor same? . lists)
  "The elements that are in an odd number of the lists."
  (reduce (lambda (b a)
            (append (lset-difference same? a b) (remove (lambda (item) (covers? same? a item)) b)))
          '() lists))

(define partition! partition)
(define alist-delete! alist-delete)
(define take-while! take-while)
(define span! span)
(define break! break)
(define delete-duplicates! delete-duplicates)
(define lset-union! lset-union)
(define lset-intersection! lset-intersection)
(define lset-difference! lset-difference)
(define lset-diff+intersection! lset-diff+intersection)
(define lset-xor! lset-xor)
