;;; SRFI 1: making lists, telling them apart, and taking them to pieces.

(define (xcons rest item)
  "A pair of the second argument and the first."
  (cons item rest))

(define (cons* item . more)
  "A list of the arguments whose tail is the last of them."
  (let loop ((item item) (more more))
    (if (null? more) item (cons item (loop (car more) (cdr more))))))

(define (list-tabulate count procedure)
  "A list of the procedure's results for each integer from 0 below the count."
  (check-index 'list-tabulate count)
  (let loop ((i (- count 1)) (result '()))
    (if (< i 0) result (loop (- i 1) (cons (procedure i) result)))))

(define (circular-list . items)
  "A list that repeats the arguments for ever."
  (unless (null? items) (set-cdr! (last-pair items) items))
  items)

(define iota
  (case-lambda
    ((count)
     "A list of count numbers from start, by default 0, that rise by step, by default 1."
     (iota count 0 1))
    ((count start) (iota count start 1))
    ((count start step)
     (check-index 'iota count)
     (unless (and (number? start) (number? step))
       (%fail 'iota "expected a number, got" (if (number? start) step start)))
     (let loop ((i (- count 1)) (result '()))
       (if (< i 0) result (loop (- i 1) (cons (+ start (* i step)) result)))))))

(define (proper-list? object)
  "Whether the object is a list that ends in the empty list."
  (list? object))

(define (circular-list? object)
  "Whether the object is a list that never ends."
  (%circular? object))

(define (dotted-list? object)
  "Whether the object's chain of cdrs ends in something other than the empty list."
  (not (or (list? object) (%circular? object))))

(define (not-pair? object)
  "Whether the object is anything but a pair."
  (not (pair? object)))

(define (null-list? items)
  "Whether a list is empty. Anything but a pair or the empty list is an error."
  (end-of-list? 'null-list? items items))

;; Whether (related? a b) holds of each element and the next.
(define (chain? related? items)
  (or (null? items)
      (null? (cdr items))
      (and (related? (car items) (cadr items)) (chain? related? (cdr items)))))

(define (list= same? . lists)
  "Whether the lists have one length, and elements that are the same at each position."
  (chain? (lambda (left right)
            (let loop ((a left) (b right))
              (let ((a-ends? (end-of-list? 'list= a left))
                    (b-ends? (end-of-list? 'list= b right)))
                (if (or a-ends? b-ends?)
                    (and a-ends? b-ends?)
                    (and (same? (car a) (car b)) (loop (cdr a) (cdr b)))))))
          lists))

(define (too-short who items count)
  (%fail who (string-append "expected a list of at least " (number->string count)
                            (if (= count 1) " element, got" " elements, got"))
         items))

(define (tail-after who items count)
  (check-index who count)
  (let loop ((rest items) (left count))
    (cond ((eq? left 0) rest)
          ((pair? rest) (loop (cdr rest) (- left 1)))
          (else (too-short who items count)))))

(define (nth who items position)
  (let loop ((rest items) (left position))
    (cond ((not (pair? rest)) (too-short who items position))
          ((eq? left 1) (car rest))
          (else (loop (cdr rest) (- left 1))))))

(define (first items)
  "The first element of the list."
  (if (pair? items) (car items) (too-short 'first items 1)))
(define (second items) "The second element of the list." (nth 'second items 2))
(define (third items) "The third element of the list." (nth 'third items 3))
(define (fourth items) "The fourth element of the list." (nth 'fourth items 4))
(define (fifth items) "The fifth element of the list." (nth 'fifth items 5))
(define (sixth items) "The sixth element of the list." (nth 'sixth items 6))
(define (seventh items) "The seventh element of the list." (nth 'seventh items 7))
(define (eighth items) "The eighth element of the list." (nth 'eighth items 8))
(define (ninth items) "The ninth element of the list." (nth 'ninth items 9))
(define (tenth items) "The tenth element of the list." (nth 'tenth items 10))

(define (car+cdr pair)
  "Two values: the car and the cdr."
  (values (car pair) (cdr pair)))

(define (copy-front who items count)
  (check-index who count)
  (let loop ((rest items) (left count))
    (cond ((eq? left 0) '())
          ((pair? rest) (cons (car rest) (loop (cdr rest) (- left 1))))
          (else (too-short who items count)))))

(define (cut-front! who items count)
  (tail-after who items count)
  (cond ((eq? count 0) '())
        (else (set-cdr! (list-tail items (- count 1)) '())
              items)))

;; How many pairs of a list come before its last `count`.
(define (count-before-last who items count)
  (when (%circular? items) (%fail who "expected a list that ends, got" items))
  (let loop ((rest (tail-after who items count)) (pairs 0))
    (if (pair? rest) (loop (cdr rest) (+ pairs 1)) pairs)))

(define (take items count)
  "A new list of the first count elements."
  (copy-front 'take items count))

(define (take! items count)
  "Like take, but cuts the list itself."
  (cut-front! 'take! items count))

(define (drop items count)
  "The list without its first count elements."
  (tail-after 'drop items count))

(define (take-right items count)
  "The tail of the list that has its last count elements."
  (list-tail items (count-before-last 'take-right items count)))

(define (drop-right items count)
  "A new list of all but the last count elements."
  (take items (count-before-last 'drop-right items count)))

(define (drop-right! items count)
  "Like drop-right, but cuts the list itself."
  (take! items (count-before-last 'drop-right! items count)))

(define (split-at items count)
  "Two values: the first count elements, and the rest."
  (let ((front (copy-front 'split-at items count)))
    (values front (list-tail items count))))

(define (split-at! items count)
  "Like split-at, but cuts the list itself."
  (let ((back (tail-after 'split-at! items count)))
    (values (take! items count) back)))

(define (final-pair who items)
  (unless (pair? items) (too-short who items 1))
  (let loop ((rest items) (left (%steps-before-check)))
    (when (eq? left 0) (%check-some-list-ends who (list items)))
    (if (pair? (cdr rest)) (loop (cdr rest) (- left 1)) rest)))

(define (last-pair items)
  "The last pair of the list."
  (final-pair 'last-pair items))

(define (last items)
  "The last element of the list."
  (car (final-pair 'last items)))

(define (length+ items)
  "The number of elements in the list, or #f if it is circular."
  (cond ((list? items) (length items))
        ((%circular? items) #f)
        (else (%not-a-list 'length+ items))))

(define (join! front back)
  (cond ((end-of-list? 'append! front front) back)
        (else (set-cdr! (final-pair 'append! front) back)
              front)))

(define (concatenate lists)
  "The result of appending all the lists in a list."
  (reduce-right append '() lists))

(define (concatenate! lists)
  "Like concatenate, but links the lists themselves."
  (reduce-right join! '() lists))

(define (append! . lists)
  "Like append, but links the lists themselves."
  (concatenate! lists))

(define (append-reverse items tail)
  "The elements in reverse order, followed by the tail."
  (let loop ((rest items) (result tail))
    (if (end-of-list? 'append-reverse rest items)
        result
        (loop (cdr rest) (cons (car rest) result)))))

(define (relink-reversed! who items tail)
  (unless (list? items) (%not-a-list who items))
  (let loop ((rest items) (result tail))
    (if (null? rest)
        result
        (let ((next (cdr rest)))
          (set-cdr! rest result)
          (loop next rest)))))

(define (append-reverse! items tail)
  "Like append-reverse, but reuses the pairs."
  (relink-reversed! 'append-reverse! items tail))

(define (reverse! items)
  "Like reverse, but reuses the pairs."
  (relink-reversed! 'reverse! items '()))

(define (zip items . more)
  "A list of lists of the elements at each position, until one list ends."
  (apply map list items more))

(define (unzip1 rows)
  "A list of the first element of each list."
  (map first rows))

(define (unzip2 rows)
  "Two lists: the first and the second element of each list."
  (values (map first rows) (map second rows)))

(define (unzip3 rows)
  "Three lists: the first, second and third element of each list."
  (values (map first rows) (map second rows) (map third rows)))

(define (unzip4 rows)
  "Four lists: the first to the fourth element of each list."
  (values (map first rows) (map second rows) (map third rows) (map fourth rows)))

(define (unzip5 rows)
  "Five lists: the first to the fifth element of each list."
  (values (map first rows) (map second rows) (map third rows) (map fourth rows) (map fifth rows)))
