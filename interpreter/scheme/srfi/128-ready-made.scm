;;; What SRFI 162 adds: comparators of the standard types, and the least and greatest of objects.

(define boolean-comparator (make-comparator boolean? eq? default<? boolean-hash))
(define real-comparator (make-comparator real? = < number-hash))
(define char-comparator (make-comparator char? char=? char<? char-hash))
(define char-ci-comparator (make-comparator char? char-ci=? char-ci<? char-ci-hash))
(define string-comparator (make-comparator string? string=? string<? string-hash))
(define string-ci-comparator (make-comparator string? string-ci=? string-ci<? string-ci-hash))
(define pair-comparator (make-pair-comparator default-comparator default-comparator))
(define list-comparator (make-list-comparator default-comparator list? null? car cdr))
(define eq-comparator (make-eq-comparator))
(define eqv-comparator (make-eqv-comparator))
(define equal-comparator (make-equal-comparator))

(define-documentation
  (default-comparator "A comparator that accepts every object, and compares numbers with =.")
  (boolean-comparator "A comparator of booleans, with #f before #t.")
  (real-comparator "A comparator of real numbers, by = and <.")
  (char-comparator "A comparator of characters, by their code points.")
  (char-ci-comparator "A comparator of characters that ignores case.")
  (string-comparator "A comparator of strings, by string=? and string<?.")
  (string-ci-comparator "A comparator of strings that ignores case.")
  (pair-comparator "A comparator of pairs that compares their parts by the default comparator.")
  (list-comparator "A comparator of lists, in the default dictionary order.")
  (vector-comparator "A comparator of vectors: by length, and then by the default comparator.")
  (eq-comparator "A comparator whose equality is eq?, with the default ordering and hash.")
  (eqv-comparator "A comparator whose equality is eqv?, with the default ordering and hash.")
  (equal-comparator "A comparator whose equality is equal?, with the default ordering and hash."))

;; The first of the objects that no other one beats.
(define (extreme who beats? comparator objects)
  (unless (comparator? comparator) (%fail who "expected a comparator, got" comparator))
  (unless (and (pair? objects) (list? objects))
    (%fail who "expected a list that is not empty, got" objects))
  (do ((rest (cdr objects) (cdr rest))
       (best (car objects) (if (beats? comparator (car rest) best) (car rest) best)))
      ((null? rest) best)))

(define (comparator-min comparator object . more)
  "The least of the objects by the comparator."
  (extreme 'comparator-min <? comparator (cons object more)))

(define (comparator-max comparator object . more)
  "The greatest of the objects by the comparator."
  (extreme 'comparator-max >? comparator (cons object more)))

(define (comparator-min-in-list comparator objects)
  "The least element of the list by the comparator."
  (extreme 'comparator-min-in-list <? comparator objects))

(define (comparator-max-in-list comparator objects)
  "The greatest element of the list by the comparator."
  (extreme 'comparator-max-in-list >? comparator objects))
