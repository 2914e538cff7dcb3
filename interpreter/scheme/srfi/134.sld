;;; SRFI 134: immutable deques.
;;;
;;; They are Okasaki's banker's deques: a stream from the front and one from the back, neither of
;;; which has more than three times the other's elements, plus one. When one would, the elements are
;;; shared out again. That is done lazily, and the result is remembered, so each operation at an end
;;; takes amortised constant time even if an old deque is used again and again.

(define-library (srfi 134)
  (import (tarry internal)
          (srfi private)
          (srfi collections-private)
          (only (srfi 1) any append-map append-reverse break count drop drop-while every filter
                filter-map find-tail fold fold-right list= partition remove span split-at take
                take-while))
  (export ideque ideque-tabulate ideque-unfold ideque-unfold-right
          ideque? ideque-empty? ideque= ideque-any ideque-every
          ideque-front ideque-back ideque-remove-front ideque-remove-back
          ideque-add-front ideque-add-back
          ideque-ref ideque-take ideque-take-right ideque-drop ideque-drop-right ideque-split-at
          ideque-length ideque-append ideque-reverse ideque-count ideque-zip
          ideque-map ideque-filter-map ideque-for-each ideque-for-each-right ideque-fold
          ideque-fold-right ideque-append-map ideque-filter ideque-remove ideque-partition
          ideque-find ideque-find-right ideque-take-while ideque-take-while-right
          ideque-drop-while ideque-drop-while-right ideque-span ideque-break
          list->ideque ideque->list generator->ideque ideque->generator)
  (begin
    ;;; A stream is a list in which any tail may be a promise of a pair or of the empty list.

    (define (realize stream) (if (promise? stream) (force stream) stream))
    (define (head stream) (car (realize stream)))
    (define (tail stream) (cdr (realize stream)))

    (define (stream-take stream size)
      (if (= size 0) '() (delay (cons (head stream) (stream-take (tail stream) (- size 1))))))

    (define (stream-drop stream size)
      (if (= size 0) stream (stream-drop (tail stream) (- size 1))))

    (define (stream-append front back)
      (delay (if (null? (realize front))
                 (realize back)
                 (cons (head front) (stream-append (tail front) back)))))

    ;; A list of the elements in reverse order, followed by `rest`.
    (define (stream-reverse stream rest)
      (if (null? (realize stream)) rest (stream-reverse (tail stream) (cons (head stream) rest))))

    ;;; The ends.

    (define-record-type <ideque>
      (new-deque front front-size back back-size)
      deque?
      (front deque-front)
      (front-size front-size)
      (back deque-back)
      (back-size back-size))

    (define (ideque? object) "Whether the object is an immutable deque." (deque? object))

    (define (size-of who deque)
      (if (deque? deque)
          (+ (front-size deque) (back-size deque))
          (%fail who "expected an ideque, got" deque)))

    (define (mirror deque)
      (new-deque (deque-back deque) (back-size deque) (deque-front deque) (front-size deque)))

    ;; Printing forces nothing, and would show a small deque as mostly unknown.
    (define (realize-if-small deque)
      (when (<= (+ (front-size deque) (back-size deque)) 64)
        (realize (stream-drop (deque-front deque) (front-size deque)))
        (realize (stream-drop (deque-back deque) (back-size deque))))
      deque)

    (define (balance front front-size back back-size)
      (cond ((> front-size (+ (* 3 back-size) 1))
             (let ((kept (quotient (+ front-size back-size) 2)))
               (realize-if-small
                (new-deque (stream-take front kept)
                           kept
                           (stream-append back
                                          (delay (stream-reverse (stream-drop front kept) '())))
                           (- (+ front-size back-size) kept)))))
            ((> back-size (+ (* 3 front-size) 1))
             (mirror (balance back back-size front front-size)))
            (else (new-deque front front-size back back-size))))

    (define (check-some who deque)
      (when (= (size-of who deque) 0) (%fail who "the deque is empty")))

    (define (ideque-empty? deque)
      "Whether the deque has no elements."
      (= (size-of 'ideque-empty? deque) 0))

    (define (ideque-length deque)
      "The number of elements in the deque, in constant time."
      (size-of 'ideque-length deque))

    (define (ideque-reverse deque)
      "A deque of the elements in reverse order, in constant time."
      (size-of 'ideque-reverse deque)
      (mirror deque))

    ;; If one stream is empty, the other holds the only element.
    (define (ideque-front deque)
      "The first element of the deque."
      (check-some 'ideque-front deque)
      (head (if (= (front-size deque) 0) (deque-back deque) (deque-front deque))))

    (define (ideque-back deque)
      "The last element of the deque."
      (check-some 'ideque-back deque)
      (head (if (= (back-size deque) 0) (deque-front deque) (deque-back deque))))

    (define (ideque-add-front deque element)
      "A deque with the element before the others."
      (size-of 'ideque-add-front deque)
      (balance (cons element (deque-front deque)) (+ (front-size deque) 1)
               (deque-back deque) (back-size deque)))

    (define (ideque-add-back deque element)
      "A deque with the element after the others."
      (size-of 'ideque-add-back deque)
      (balance (deque-front deque) (front-size deque)
               (cons element (deque-back deque)) (+ (back-size deque) 1)))

    (define (ideque-remove-front deque)
      "A deque without the first element."
      (check-some 'ideque-remove-front deque)
      (if (= (front-size deque) 0)
          (ideque)
          (balance (tail (deque-front deque)) (- (front-size deque) 1)
                   (deque-back deque) (back-size deque))))

    (define (ideque-remove-back deque)
      "A deque without the last element."
      (check-some 'ideque-remove-back deque)
      (if (= (back-size deque) 0)
          (ideque)
          (balance (deque-front deque) (front-size deque)
                   (tail (deque-back deque)) (- (back-size deque) 1))))

    (define (ideque-ref deque index)
      "The element at an index of the deque."
      (check-index 'ideque-ref index)
      (let ((size (size-of 'ideque-ref deque)))
        (cond ((>= index size) (%fail 'ideque-ref "the deque is too short for" index))
              ((< index (front-size deque)) (head (stream-drop (deque-front deque) index)))
              (else (head (stream-drop (deque-back deque) (- size index 1)))))))

    ;;; Conversion, by way of which the rest is done.

    (define (list->ideque items)
      "A deque of the elements of a list."
      (check-list 'list->ideque items)
      (let* ((size (length items))
             (half (quotient (+ size 1) 2)))
        (let-values (((front back) (split-at items half)))
          (new-deque front half (reverse back) (- size half)))))

    (define (reversed-list->ideque items) (mirror (list->ideque items)))

    (define (elements who deque)
      (size-of who deque)
      (append-reverse (stream-reverse (deque-front deque) '())
                      (stream-reverse (deque-back deque) '())))

    (define (ideque->list deque)
      "A list of the elements of the deque."
      (elements 'ideque->list deque))

    (define (generator->ideque generator)
      "A deque of all the generator's items."
      (%check-procedure 'generator->ideque generator)
      (do ((item (generator) (generator))
           (items '() (cons item items)))
          ((eof-object? item) (reversed-list->ideque items))))

    (define (ideque->generator deque)
      "A generator of the elements of the deque, from front to back."
      (size-of 'ideque->generator deque)
      (lambda ()
        (if (ideque-empty? deque)
            (eof-object)
            (let ((element (ideque-front deque)))
              (set! deque (ideque-remove-front deque))
              element))))

    (define (ideque . items)
      "A deque of the arguments."
      (list->ideque items))

    (define (ideque-tabulate size procedure)
      "A deque of the procedure's results for each integer from 0 below the size."
      (check-index 'ideque-tabulate size)
      (reversed-list->ideque (unfold-reversed 'ideque-tabulate (lambda (index) (= index size))
                                              procedure (lambda (index) (+ index 1)) 0)))

    (define (ideque-unfold stop? element successor seed)
      "A deque of (element seed) for each successive seed until (stop? seed)."
      (reversed-list->ideque (unfold-reversed 'ideque-unfold stop? element successor seed)))

    (define (ideque-unfold-right stop? element successor seed)
      "Like ideque-unfold, but builds the deque from its back."
      (list->ideque (unfold-reversed 'ideque-unfold-right stop? element successor seed)))

    (define (columns who deques) (map (lambda (deque) (elements who deque)) deques))

    (define (ideque= same? . deques)
      "Whether the deques have one length, and the same elements at each position."
      (%check-procedure 'ideque= same?)
      (apply list= same? (columns 'ideque= deques)))

    (define (ideque-append . deques)
      "A deque of the elements of all the deques."
      (list->ideque (append-map (lambda (deque) (elements 'ideque-append deque)) deques)))

    (define (ideque-zip deque . more)
      "A deque of lists of the elements at each position, until one deque ends."
      (for-each (lambda (deque) (size-of 'ideque-zip deque)) (cons deque more))
      (let loop ((deques (cons deque more)) (rows '()))
        (if (any ideque-empty? deques)
            (reversed-list->ideque rows)
            (loop (map ideque-remove-front deques) (cons (map ideque-front deques) rows)))))

    (define-syntax two-deques
      (syntax-rules ()
        ((_ lists) (let-values (((a b) lists)) (values (list->ideque a) (list->ideque b))))))

    ;; Defines a procedure of a deque and a count, in whose body `items` is a list of the elements.
    (define-syntax define-on-count
      (syntax-rules ()
        ((_ (name items size) documentation body)
         (define (name deque size)
           documentation
           (check-index 'name size)
           (when (> size (size-of 'name deque)) (%fail 'name "the deque is too short for" size))
           (let ((items (elements 'name deque))) body)))))

    (define-on-count (ideque-take items size)
      "A deque of so many elements from the front."
      (list->ideque (take items size)))

    (define-on-count (ideque-drop items size)
      "A deque without so many elements at the front."
      (list->ideque (drop items size)))

    (define-on-count (ideque-take-right items size)
      "A deque of so many elements from the back."
      (reversed-list->ideque (take (reverse items) size)))

    (define-on-count (ideque-drop-right items size)
      "A deque without so many elements at the back."
      (reversed-list->ideque (drop (reverse items) size)))

    (define-on-count (ideque-split-at items size)
      "Two deques: so many elements from the front, and the rest."
      (two-deques (split-at items size)))

    (define (search who found? items failure)
      (check-procedures who found? failure)
      (cond ((find-tail found? items) => car)
            (else (failure))))

    (define-with-defaults (ideque-find found? deque (failure (lambda () #f)))
      "The first element that satisfies the predicate, or else the result of failure, or #f."
      (search 'ideque-find found? (elements 'ideque-find deque) failure))

    (define-with-defaults (ideque-find-right found? deque (failure (lambda () #f)))
      "The last element that satisfies the predicate, or else the result of failure, or #f."
      (search 'ideque-find-right found? (reverse (elements 'ideque-find-right deque)) failure)))
  (include "134-traversal.scm"))
