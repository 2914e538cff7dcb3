;;; The list procedures that take a procedure, and those that programs call on short lists so often
;;; that a call into C++ would show. Each gives an error for an improper or circular list.

(define (%not-a-list who object)
  (%fail who "expected a list, got" object))

(define (%not-an-association-list who object)
  (%fail who "expected a list of pairs, got" object))

;; Walks `items` with `rest` at each pair, and gives `result` once `found?` holds, or `at-end`.
;; `state` becomes `next` after each pair. A second pointer at half the speed finds cycles.
(define-syntax %walk
  (syntax-rules ()
    ((_ items rest ((state first next) ...) found? result at-end failure)
     (let loop ((rest items) (slow items) (state first) ...)
       (if (pair? rest)
           (if found?
               result
               (let ((state next) ... (rest (cdr rest)))
                 (cond ((not (pair? rest)) (if (null? rest) at-end failure))
                       (found? result)
                       ((eq? rest slow) failure)
                       (else (loop (cdr rest) (cdr slow) next ...)))))
           (if (null? rest) at-end failure))))))

(define (length list)
  "The number of elements in the list."
  (%walk list rest ((count 0 (+ count 1))) #f #f count (%not-a-list 'length list)))

(define (reverse list)
  "A new list of the elements in reverse order."
  (%walk list rest ((result '() (cons (car rest) result))) #f #f result
         (%not-a-list 'reverse list)))

(define-syntax %find-member
  (syntax-rules ()
    ((_ who same? object items)
     (%walk items rest () (same? object (car rest)) rest #f (%not-a-list 'who items)))))

(define-syntax %find-entry
  (syntax-rules ()
    ((_ who same? key entries)
     (%walk entries rest ()
            (or (not (pair? (car rest))) (same? key (car (car rest))))
            (if (pair? (car rest)) (car rest) (%not-an-association-list 'who entries))
            #f
            (%not-an-association-list 'who entries)))))

(define (memq object list)
  "The first tail of the list whose car is eq? to the object, or #f."
  (%find-member memq eq? object list))

;; Whether only the object itself is equal? to it.
(define-syntax %only-itself?
  (syntax-rules () ((_ object) (or (symbol? object) (char? object) (%fixnum? object)))))

(define (memv object list)
  "The first tail of the list whose car is eqv? to the object, or #f."
  (if (%only-itself? object)
      (%find-member memv eq? object list)
      (%find-member memv eqv? object list)))

(define member
  (case-lambda
    ((object list)
     "The first tail of the list whose car is the same as the object, by equal? or by same?, or #f."
     (if (%only-itself? object)
         (%find-member member eq? object list)
         (let ((tail (%member object list)))
           (if (eq? tail #t) (%not-a-list 'member list) tail))))
    ((object list same?)
     (%check-procedure 'member same?)
     (%find-member member same? object list))))

(define (assq key entries)
  "The first pair in the association list whose car is eq? to the key, or #f."
  (%find-entry assq eq? key entries))

(define (assv key entries)
  "The first pair in the association list whose car is eqv? to the key, or #f."
  (if (%only-itself? key)
      (%find-entry assv eq? key entries)
      (%find-entry assv eqv? key entries)))

(define assoc
  (case-lambda
    ((key entries)
     "The first pair in the association list with this key, by equal? or by same?, or #f."
     (if (%only-itself? key)
         (%find-entry assoc eq? key entries)
         (let ((entry (%assoc key entries)))
           (if (eq? entry #t) (%not-an-association-list 'assoc entries) entry))))
    ((key entries same?)
     (%check-procedure 'assoc same?)
     (%find-entry assoc same? key entries))))

(define (%index-out-of-range who list index)
  (%fail who "index out of range for the list:" index list))

(define (%drop who list index)
  (unless (and (exact-integer? index) (>= index 0))
    (%fail who "expected an index (an exact integer that is not negative), got" index))
  (let loop ((rest list) (left index))
    (cond ((eq? left 0) rest)
          ((pair? rest) (loop (cdr rest) (- left 1)))
          (else (%index-out-of-range who list index)))))

(define (%pair-at who list index)
  (let ((rest (%drop who list index)))
    (if (pair? rest) rest (%index-out-of-range who list index))))

(define (list-tail list count)
  "The list without its first count elements."
  (%drop 'list-tail list count))

(define (list-ref list index)
  "The element at the index, counting from 0."
  (car (%pair-at 'list-ref list index)))

(define (list-set! list index object)
  "Stores the object in the list at the index."
  (set-car! (%pair-at 'list-set! list index) object))

;; C++ takes over in a long list: it needs no stack, and it finds cycles.
(define (%append-two front back)
  (let copy ((rest front) (left 256))
    (cond ((null? rest) back)
          ((not (pair? rest)) (%not-a-list 'append front))
          ((eq? left 0) (or (%append rest back) (%not-a-list 'append front)))
          (else (cons (car rest) (copy (cdr rest) (- left 1)))))))

(define append
  (case-lambda
    ((front back)
     "The elements of all the lists, in a list that shares the last, which may be any object."
     (%append-two front back))
    (lists
     (let join ((lists lists))
       (cond ((null? lists) '())
             ((null? (cdr lists)) (car lists))
             (else (%append-two (car lists) (join (cdr lists)))))))))

;; A traversal looks for cycles once, after this many steps, so that short ones pay nothing.
(define-syntax %steps-before-check (syntax-rules () ((_) 10000)))

(define (%check-some-list-ends who lists)
  (let loop ((rest lists))
    (cond ((null? rest) (%fail who "expected a list that ends, got" (car lists)))
          ((%circular? (car rest)) (loop (cdr rest))))))

;; Whether each of `rests`, which are tails of `lists`, has another element.
(define (%all-pairs? who rests lists)
  (let loop ((rests rests) (lists lists) (all? #t))
    (cond ((null? rests) all?)
          ((pair? (car rests)) (loop (cdr rests) (cdr lists) all?))
          ((null? (car rests)) (loop (cdr rests) (cdr lists) #f))
          (else (%not-a-list who (car lists))))))

(define (%cars pairs)
  (if (null? pairs) '() (cons (car (car pairs)) (%cars (cdr pairs)))))

(define (%cdrs pairs)
  (if (null? pairs) '() (cons (cdr (car pairs)) (%cdrs (cdr pairs)))))

;; The three clauses of map and for-each. (combine result rest) joins one call's result to the
;; rest of the traversal. Nothing is mutated, so a continuation may re-enter it.
(define-syntax %define-traversal
  (syntax-rules ()
    ((_ name documentation combine at-end)
     (define name
       (case-lambda
         ((procedure items)
          documentation
          (%check-procedure 'name procedure)
          (let loop ((rest items) (left (%steps-before-check)))
            (cond ((pair? rest)
                   (when (eq? left 0) (%check-some-list-ends 'name (list items)))
                   (combine (procedure (car rest)) (loop (cdr rest) (- left 1))))
                  ((null? rest) at-end)
                  (else (%not-a-list 'name items)))))
         ((procedure items others)
          (%check-procedure 'name procedure)
          (let loop ((a items) (b others) (left (%steps-before-check)))
            (cond ((and (pair? a) (pair? b))
                   (when (eq? left 0) (%check-some-list-ends 'name (list items others)))
                   (combine (procedure (car a) (car b)) (loop (cdr a) (cdr b) (- left 1))))
                  ((not (or (null? a) (pair? a))) (%not-a-list 'name items))
                  ((not (or (null? b) (pair? b))) (%not-a-list 'name others))
                  (else at-end))))
         ((procedure items . more)
          (%check-procedure 'name procedure)
          (let ((lists (cons items more)))
            (let loop ((rests lists) (left (%steps-before-check)))
              (cond ((%all-pairs? 'name rests lists)
                     (when (eq? left 0) (%check-some-list-ends 'name lists))
                     (combine (apply procedure (%cars rests)) (loop (%cdrs rests) (- left 1))))
                    (else at-end))))))))))

(define-syntax %cons-in-order
  (syntax-rules ()
    ((_ first rest) (let ((head first)) (cons head rest)))))

(%define-traversal map
  "A list of the procedure's results for the elements at each position, until one list ends."
  %cons-in-order '())

(%define-traversal for-each
  "Calls the procedure on the elements at each position, in order, until one list ends."
  begin (if #f #f))
