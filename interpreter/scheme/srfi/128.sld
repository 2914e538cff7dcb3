;;; SRFI 128: comparators, which bundle a type test, an equality, an ordering and a hash function.

(define-library (srfi 128)
  (import (tarry internal) (srfi private))
  (export comparator? comparator-ordered? comparator-hashable? make-comparator
          make-pair-comparator make-list-comparator make-vector-comparator
          make-eq-comparator make-eqv-comparator make-equal-comparator
          boolean-hash char-hash char-ci-hash string-hash string-ci-hash symbol-hash number-hash
          hash-bound hash-salt make-default-comparator default-hash comparator-register-default!
          comparator-type-test-predicate comparator-equality-predicate
          comparator-ordering-predicate comparator-hash-function
          comparator-test-type comparator-check-type comparator-hash
          =? <? >? <=? >=? comparator-if<=>
          ;; 128-ready-made.scm
          default-comparator boolean-comparator real-comparator char-comparator char-ci-comparator
          string-comparator string-ci-comparator pair-comparator list-comparator vector-comparator
          eq-comparator eqv-comparator equal-comparator
          comparator-min comparator-max comparator-min-in-list comparator-max-in-list)
  (begin
    (define-record-type comparator
      (new-comparator type-test equality ordering hash ordered? hashable?)
      comparator?
      (type-test comparator-type-test-predicate)
      (equality comparator-equality-predicate)
      (ordering comparator-ordering-predicate)
      (hash comparator-hash-function)
      (ordered? comparator-ordered?)
      (hashable? comparator-hashable?))

    (define-documentation
      (comparator? "Whether the object is a comparator.")
      (comparator-ordered? "Whether the comparator was given an ordering.")
      (comparator-hashable? "Whether the comparator was given a hash function.")
      (comparator-type-test-predicate "The comparator's type test.")
      (comparator-equality-predicate "The comparator's equality.")
      (comparator-ordering-predicate "The comparator's ordering, or a procedure that fails.")
      (comparator-hash-function "The comparator's hash function, or a procedure that fails."))

    (define (anything? object) #t)

    (define (make-comparator type-test equality ordering hash)
      "A comparator. Ordering and hash may be #f. With an ordering, the equality may be #t."
      (let ((type-test (if (eq? type-test #t) anything? type-test))
            (equality (if (and (eq? equality #t) ordering)
                          (lambda (a b) (not (or (ordering a b) (ordering b a))))
                          equality))
            (less? (or ordering (lambda (a b) (error "the comparator has no ordering"))))
            (hash-of (or hash (lambda (object) (error "the comparator has no hash function")))))
        (for-each (lambda (procedure) (%check-procedure 'make-comparator procedure))
                  (list type-test equality less? hash-of))
        (new-comparator type-test equality less? hash-of (and ordering #t) (and hash #t))))

    (define (comparator-test-type comparator object)
      "Whether the object passes the comparator's type test."
      ((comparator-type-test-predicate comparator) object))

    (define (comparator-check-type comparator object)
      "True if the object passes the comparator's type test, and otherwise an error."
      (or (and (comparator-test-type comparator object) #t)
          (%fail 'comparator-check-type "the comparator does not accept" object)))

    (define (comparator-hash comparator object)
      "The object's hash by the comparator's hash function."
      ((comparator-hash-function comparator) object))

    (define (same? comparator a b) ((comparator-equality-predicate comparator) a b))
    (define (less? comparator a b) ((comparator-ordering-predicate comparator) a b))

    (define-syntax define-relation
      (syntax-rules ()
        ((_ (name comparator a b) documentation test)
         (define name
           (case-lambda
             ((comparator a b) documentation test)
             ((comparator a b . more)
              (let loop ((a a) (b b) (more more))
                (and test (or (null? more) (loop b (car more) (cdr more)))))))))))

    (define-relation (=? comparator a b)
      "Whether the objects are all equal by the comparator."
      (same? comparator a b))

    (define-relation (<? comparator a b)
      "Whether the objects increase by the comparator."
      (less? comparator a b))

    (define-relation (>? comparator a b)
      "Whether the objects decrease by the comparator."
      (less? comparator b a))

    (define-relation (<=? comparator a b)
      "Whether each object is at most the next by the comparator."
      (or (same? comparator a b) (less? comparator a b)))

    (define-relation (>=? comparator a b)
      "Whether each object is at least the next by the comparator."
      (or (same? comparator a b) (less? comparator b a)))

    (define-syntax comparator-if<=>
      (syntax-rules ()
        "(comparator-if<=> [comparator] a b less equal greater)
Evaluates one of the last three, by how a compares with b."
        ((_ a b less equal greater) (comparator-if<=> default-comparator a b less equal greater))
        ((_ comparator a b less equal greater)
         (let ((by comparator) (x a) (y b))
           (cond ((same? by x y) equal)
                 ((less? by x y) less)
                 (else greater))))))

    ;;; Hash functions.

    (define bound 4294967296)
    (define (salt) (remainder (%equal-hash 0) bound))

    (define-syntax hash-bound
      (syntax-rules ()
        "(hash-bound)
A bound that your own hash functions may keep their results below."
        ((_) bound)))

    (define-syntax hash-salt
      (syntax-rules ()
        "(hash-salt)
A number below (hash-bound) that differs between sessions, for hash functions to start from."
        ((_) (salt))))

    (define (mix hash next) (remainder (+ (* hash 1000003) next) bound))

    (define-syntax define-hash
      (syntax-rules ()
        ((_ (name object) documentation type? message canonical)
         (define (name object)
           documentation
           (if (type? object) (%equal-hash canonical) (%fail 'name message object))))))

    (define-hash (boolean-hash object)
      "A hash of a boolean."
      boolean? "expected a boolean, got" object)

    (define-hash (char-hash object)
      "A hash of a character."
      char? "expected a character, got" object)

    (define-hash (char-ci-hash object)
      "A hash of a character that agrees with char-ci=?."
      char? "expected a character, got" (char-foldcase object))

    (define-hash (number-hash object)
      "A hash of a number that agrees with =."
      number? "expected a number, got" (canonical-number object))

    ;;; Comparators of compound objects.

    ;; A compound comparator can order and hash if all those of its parts can.
    (define (compound parts type-test equality ordering hash)
      (define (all? able?) (not (memq #f (map able? parts))))
      (make-comparator type-test equality
                       (and (all? comparator-ordered?) ordering)
                       (and (all? comparator-hashable?) hash)))

    (define (make-pair-comparator cars cdrs)
      "A comparator of pairs, by their cars and then their cdrs."
      (compound (list cars cdrs)
                (lambda (object)
                  (and (pair? object)
                       (comparator-test-type cars (car object))
                       (comparator-test-type cdrs (cdr object))))
                (lambda (a b) (and (same? cars (car a) (car b)) (same? cdrs (cdr a) (cdr b))))
                (lambda (a b)
                  (if (same? cars (car a) (car b))
                      (less? cdrs (cdr a) (cdr b))
                      (less? cars (car a) (car b))))
                (lambda (pair)
                  (mix (comparator-hash cars (car pair)) (comparator-hash cdrs (cdr pair))))))

    (define (make-list-comparator elements type-test empty? head tail)
      "A comparator of sequences that are read with empty?, head and tail, in dictionary order."
      ;; Calls `decide` on the tails at which the two first differ or end.
      (define (at-difference decide)
        (lambda (a b)
          (let loop ((a a) (b b))
            (if (or (empty? a) (empty? b) (not (same? elements (head a) (head b))))
                (decide a b)
                (loop (tail a) (tail b))))))
      (compound (list elements)
                (lambda (object)
                  (and (type-test object)
                       (let loop ((rest object))
                         (or (empty? rest)
                             (and (comparator-test-type elements (head rest))
                                  (loop (tail rest)))))))
                (at-difference (lambda (a b) (and (empty? a) (empty? b))))
                (at-difference (lambda (a b)
                                 (and (not (empty? b))
                                      (or (empty? a) (less? elements (head a) (head b))))))
                (lambda (items)
                  (do ((rest items (tail rest))
                       (hash (salt) (mix hash (comparator-hash elements (head rest)))))
                      ((empty? rest) hash)))))

    (define (make-vector-comparator elements type-test size ref)
      "A comparator of sequences that are read by index: by length, and then by their elements."
      (define (first-difference a b)
        (let loop ((i 0))
          (and (< i (size a)) (if (same? elements (ref a i) (ref b i)) (loop (+ i 1)) i))))
      (compound (list elements)
                (lambda (object)
                  (and (type-test object)
                       (let loop ((i 0))
                         (or (= i (size object))
                             (and (comparator-test-type elements (ref object i)) (loop (+ i 1)))))))
                (lambda (a b) (and (= (size a) (size b)) (not (first-difference a b))))
                (lambda (a b)
                  (if (= (size a) (size b))
                      (let ((i (first-difference a b)))
                        (and i (less? elements (ref a i) (ref b i))))
                      (< (size a) (size b))))
                (lambda (items)
                  (do ((i 0 (+ i 1))
                       (hash (salt) (mix hash (comparator-hash elements (ref items i)))))
                      ((= i (size items)) hash)))))

    ;;; The default comparator.

    (define-session-state registered '())

    (define (comparator-register-default! comparator)
      "Makes default comparators use this one for the objects that pass its type test."
      (unless (comparator? comparator)
        (%fail 'comparator-register-default! "expected a comparator, got" comparator))
      (registered (append (registered) (list comparator))))

    ;; The tail of `registered` that starts with the object's comparator, or #f.
    (define (registration object)
      (member object (registered)
              (lambda (object comparator) (comparator-test-type comparator object))))

    (define (type-rank object)
      (cond ((null? object) 0)
            ((pair? object) 1)
            ((boolean? object) 2)
            ((char? object) 3)
            ((string? object) 4)
            ((symbol? object) 5)
            ((number? object) 6)
            ((vector? object) 7)
            ((bytevector? object) 8)
            ((registration object)
             => (lambda (tail) (+ 10 (- (length (registered)) (length tail)))))
            (else 9)))

    (define (default=? a b)
      (cond ((eq? a b) #t)
            ((pair? a) (and (pair? b) (default=? (car a) (car b)) (default=? (cdr a) (cdr b))))
            ((number? a) (and (number? b) (= a b)))
            ((vector? a) (and (vector? b) (same? vector-comparator a b)))
            ((registration a)
             => (lambda (tail) (and (eq? tail (registration b)) (same? (car tail) a b))))
            (else (equal? a b))))

    (define (default<? a b)
      (cond ((not (= (type-rank a) (type-rank b))) (< (type-rank a) (type-rank b)))
            ((pair? a)
             (if (default=? (car a) (car b))
                 (default<? (cdr a) (cdr b))
                 (default<? (car a) (car b))))
            ((number? a)
             (if (= (real-part a) (real-part b))
                 (< (imag-part a) (imag-part b))
                 (< (real-part a) (real-part b))))
            ((string? a) (string<? a b))
            ((symbol? a) (string<? (symbol->string a) (symbol->string b)))
            ((char? a) (char<? a b))
            ((boolean? a) (and b (not a)))
            ((vector? a) (less? vector-comparator a b))
            ((bytevector? a) (less? bytevector-comparator a b))
            ((registration a) => (lambda (tail) (less? (car tail) a b)))
            (else #f)))

    (define (default-hash object)
      "A hash of any object that agrees with default comparators."
      ;; Looking at only so many parts keeps it finite on circular data.
      (define parts-left 256)
      (let hash-of ((object object))
        (set! parts-left (- parts-left 1))
        (cond ((< parts-left 0) 0)
              ((pair? object)
               (let ((first (hash-of (car object))))
                 (mix first (hash-of (cdr object)))))
              ((vector? object)
               (do ((i 0 (+ i 1)) (hash (salt) (mix hash (hash-of (vector-ref object i)))))
                   ((or (= i (vector-length object)) (< parts-left 0)) hash)))
              ((number? object) (number-hash object))
              ((string? object) (string-hash object))
              ((registration object) => (lambda (tail) (comparator-hash (car tail) object)))
              (else (%equal-hash object)))))

    (define default-comparator (make-comparator #t default=? default<? default-hash))
    (define vector-comparator
      (make-vector-comparator default-comparator vector? vector-length vector-ref))
    (define bytevector-comparator
      (make-vector-comparator default-comparator bytevector? bytevector-length bytevector-u8-ref))

    (define (make-default-comparator)
      "A comparator that accepts every object, and compares numbers with =."
      default-comparator)

    (define (make-eq-comparator)
      "A comparator whose equality is eq?, with the default ordering and hash."
      (make-comparator #t eq? default<? default-hash))

    (define (make-eqv-comparator)
      "A comparator whose equality is eqv?, with the default ordering and hash."
      (make-comparator #t eqv? default<? default-hash))

    (define (make-equal-comparator)
      "A comparator whose equality is equal?, with the default ordering and hash."
      (make-comparator #t equal? default<? default-hash)))
  (include "128-ready-made.scm"))
