;;; SRFI 158: the procedures that give generators.

(define (check-procedures who . objects)
  (for-each (lambda (object) (%check-procedure who object)) objects))

;; Binds `item` to the generator's next item around `body`, or else gives the end.
(define-syntax with-next
  (syntax-rules ()
    ((_ (item source) body ...)
     (let ((item (source)))
       (if (eof-object? item) item (begin body ...))))))

;; A generator of lists of the next item of each source, which ends when one of them does.
(define (zip sources)
  (lambda ()
    (let loop ((rest sources) (items '()))
      (if (null? rest)
          (reverse items)
          (with-next (item (car rest)) (loop (cdr rest) (cons item items)))))))

(define (list->generator items)
  "A generator of the list's elements."
  (lambda ()
    (cond ((pair? items)
           (let ((item (car items)))
             (set! items (cdr items))
             item))
          ((null? items) (eof-object))
          (else (%fail 'list->generator "expected a list, which ended in" items)))))

(define (generator . items)
  "A generator of the arguments."
  (list->generator items))

(define (circular-generator item . more)
  "A generator of the arguments, over and over."
  (gflatten (let ((items (cons item more))) (lambda () items))))

(define (make-unfold-generator stop? mapper successor seed)
  "A generator of (mapper seed) for each successive seed, until (stop? seed)."
  (check-procedures 'make-unfold-generator stop? mapper successor)
  (let ((ended? #f))
    (lambda ()
      (if (or ended? (stop? seed))
          (begin (set! ended? #t) (eof-object))
          (let ((item (mapper seed)))
            (set! seed (successor seed))
            item)))))

;; Multiplies, so that rounding errors do not add up.
(define (progression who start step more?)
  (for-each (lambda (object) (unless (number? object) (%fail who "expected a number, got" object)))
            (list start step))
  (let ((start (if (exact? step) start (inexact start)))
        (index 0))
    (lambda ()
      (let ((item (if (= index 0) start (+ start (* index step)))))
        (if (more? index item)
            (begin (set! index (+ index 1)) item)
            (eof-object))))))

(define-with-defaults (make-iota-generator count (start 0) (step 1))
  "A generator of count numbers from start, step apart."
  (progression 'make-iota-generator start step (lambda (index item) (< index count))))

(define-with-defaults (make-range-generator start (end #f) (step 1))
  "A generator of the numbers from start, step apart, that are below end, if there is one."
  (progression 'make-range-generator start step (lambda (index item) (or (not end) (< item end)))))

(define (make-coroutine-generator procedure)
  "A generator of what the procedure passes to its argument, yield, which suspends it."
  (define caller #f)
  (define (yield item)
    (call/cc (lambda (rest)
               (set! resume (lambda () (rest (if #f #f))))
               (caller item))))
  (define resume
    (lambda ()
      (procedure yield)
      (set! resume eof-object)
      (caller (eof-object))))
  (%check-procedure 'make-coroutine-generator procedure)
  (lambda ()
    (call/cc (lambda (return)
               (set! caller return)
               (resume)))))

(define (make-for-each-generator for-each collection)
  "A generator of the items that (for-each procedure collection) visits."
  (%check-procedure 'make-for-each-generator for-each)
  (make-coroutine-generator (lambda (yield) (for-each yield collection))))

(define (element-generator ref sequence index stop step)
  (lambda ()
    (if (= index stop)
        (eof-object)
        (let ((item (ref sequence index)))
          (set! index (+ index step))
          item))))

(define (bytevector-size who object)
  (if (bytevector? object)
      (bytevector-length object)
      (%fail who "expected a bytevector, got" object)))

(define-syntax define-sequence-generator
  (syntax-rules ()
    ((_ (name sequence) size ref documentation)
     (define-with-defaults (name sequence (start 0) (end (size 'name sequence)))
       documentation
       (check-range 'name start end (size 'name sequence))
       (element-generator (lambda (sequence index) (ref sequence index)) sequence start end 1)))))

(define-sequence-generator (vector->generator vector) %vector-size vector-ref
  "A generator of the elements from start up to end.")

(define-sequence-generator (string->generator string) %string-size string-ref
  "A generator of the characters from start up to end.")

(define-sequence-generator (bytevector->generator bytevector) bytevector-size bytevector-u8-ref
  "A generator of the bytes from start up to end.")

(define-with-defaults (reverse-vector->generator
                       vector (end (%vector-size 'reverse-vector->generator vector)) (start 0))
  "A generator of the elements from just before end down to start."
  (check-range 'reverse-vector->generator start end
                (%vector-size 'reverse-vector->generator vector))
  (element-generator vector-ref vector (- end 1) (- start 1) -1))

(define (gcons* first . more)
  "A generator of all the arguments but the last, and then of the last one's items."
  (let ((rest (cons first more)))
    (%check-procedure 'gcons* (list-ref rest (length more)))
    (lambda ()
      (let ((next (car rest)))
        (if (null? (cdr rest))
            (next)
            (begin (set! rest (cdr rest)) next))))))

(define (gappend . sources)
  "A generator of each generator's items in turn."
  (apply check-procedures 'gappend sources)
  (lambda ()
    (let loop ()
      (if (null? sources)
          (eof-object)
          (let ((item ((car sources))))
            (if (eof-object? item)
                (begin (set! sources (cdr sources)) (loop))
                item))))))

(define (gflatten source)
  "A generator of the elements of the lists that the source generates."
  (%check-procedure 'gflatten source)
  (let ((items '()))
    (lambda ()
      (let loop ((rest items))
        (cond ((pair? rest) (set! items (cdr rest)) (car rest))
              ((null? rest) (with-next (next source) (loop next)))
              (else (%fail 'gflatten "expected a list, got" rest)))))))

(define-with-defaults (gtake source count (padding (eof-object)))
  "A generator of the first count items, made up to that number with the padding if there is one."
  (%check-procedure 'gtake source)
  (check-index 'gtake count)
  (lambda ()
    (if (= count 0)
        (eof-object)
        (let ((item (source)))
          (set! count (- count 1))
          (if (eof-object? item) padding item)))))

(define-with-defaults (ggroup source count (padding (eof-object)))
  "A generator of lists of count items. The last is made up with the padding if there is one."
  (%check-procedure 'ggroup source)
  (unless (and (exact-integer? count) (> count 0))
    (%fail 'ggroup "expected a positive exact integer, got" count))
  (lambda ()
    (with-next (first source)
      (cons first (generator->list (gtake source (- count 1) padding))))))

(define (merge-two less? left right)
  (define unread (list 'unread))
  (define a unread)
  (define b unread)
  (lambda ()
    (when (eq? a unread) (set! a (left)))
    (when (eq? b unread) (set! b (right)))
    (if (or (eof-object? a) (and (not (eof-object? b)) (less? b a)))
        (let ((item b)) (set! b unread) item)
        (let ((item a)) (set! a unread) item))))

(define (gmerge less? source . more)
  "A generator that merges the ordered generators. Of equal items, the leftmost comes first."
  (apply check-procedures 'gmerge less? source more)
  (let join ((sources (cons source more)) (count (+ 1 (length more))))
    (if (= count 1)
        (car sources)
        (let ((half (quotient count 2)))
          (merge-two less? (join sources half) (join (list-tail sources half) (- count half)))))))

(define (gmap procedure source . more)
  "A generator of the procedure's results for the generators' items, until one of them ends."
  (apply check-procedures 'gmap procedure source more)
  (if (null? more)
      (lambda () (with-next (item source) (procedure item)))
      (let ((rows (zip (cons source more))))
        (lambda () (with-next (items rows) (apply procedure items))))))

(define (gcombine procedure seed source . more)
  "As gmap, but (procedure item ... seed) gives two values: the result and the next seed."
  (apply check-procedures 'gcombine procedure source more)
  (let ((rows (zip (cons source more))))
    (lambda ()
      (with-next (items rows)
        (let-values (((result next) (apply procedure (append items (list seed)))))
          (set! seed next)
          result)))))

(define (gfilter keep? source)
  "A generator of the items that satisfy the predicate."
  (check-procedures 'gfilter keep? source)
  (lambda ()
    (let loop ()
      (with-next (item source) (if (keep? item) item (loop))))))

(define (gremove drop? source)
  "A generator of the items that do not satisfy the predicate."
  (check-procedures 'gremove drop? source)
  (gfilter (lambda (item) (not (drop? item))) source))

(define (gstate-filter procedure state source)
  "As gfilter, but (procedure item state) gives two values: whether to keep it, and the next state."
  (check-procedures 'gstate-filter procedure source)
  (gfilter (lambda (item)
             (let-values (((keep? next) (procedure item state)))
               (set! state next)
               keep?))
           source))

(define (gdrop source count)
  "A generator of all but the first count items."
  (%check-procedure 'gdrop source)
  (check-index 'gdrop count)
  (gdrop-while (lambda (item) (set! count (- count 1)) (>= count 0)) source))

(define (gtake-while keep? source)
  "A generator of the items before the first that does not satisfy the predicate."
  (check-procedures 'gtake-while keep? source)
  (lambda ()
    (with-next (item source)
      (if (keep? item) item (begin (set! source eof-object) (eof-object))))))

(define (gdrop-while drop? source)
  "A generator of the items from the first that does not satisfy the predicate."
  (check-procedures 'gdrop-while drop? source)
  (let ((dropping? #t))
    (gremove (lambda (item)
               (when dropping? (set! dropping? (drop? item)))
               dropping?)
             source)))

(define-with-defaults (gdelete unwanted source (same? equal?))
  "A generator of the items that are not the same as the unwanted one."
  (check-procedures 'gdelete source same?)
  (gremove (lambda (item) (same? unwanted item)) source))

(define-with-defaults (gdelete-neighbor-dups source (same? equal?))
  "A generator of the first item of each run of items that are the same."
  (check-procedures 'gdelete-neighbor-dups source same?)
  (gstate-filter (lambda (item last)
                   (if (and (not (eof-object? last)) (same? last item))
                       (values #f last)
                       (values #t item)))
                 (eof-object)
                 source))

(define (gindex source indices)
  "A generator of the items at the increasing indices that the second generator gives."
  (check-procedures 'gindex source indices)
  (let ((position 0))
    (lambda ()
      (with-next (index indices)
        (unless (and (exact-integer? index) (>= index position))
          (%fail 'gindex "expected increasing indices, got" index))
        (let loop ()
          (with-next (item source)
            (set! position (+ position 1))
            (if (> position index) item (loop))))))))

(define (gselect source truths)
  "A generator of the items for which the second generator gives a true value."
  (check-procedures 'gselect source truths)
  (lambda ()
    (let loop ()
      (with-next (item source)
        (with-next (truth truths) (if truth item (loop)))))))
