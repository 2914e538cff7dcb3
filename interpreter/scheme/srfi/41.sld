;;; SRFI 41: streams, in which both the elements and the tails are computed on demand.

(define-library (srfi 41)
  (import (tarry internal) (srfi private))
  (export stream-null stream-cons stream? stream-null? stream-pair? stream-car stream-cdr
          stream-lambda define-stream list->stream port->stream stream stream->list stream-append
          stream-concat stream-constant stream-drop stream-drop-while stream-filter stream-fold
          stream-for-each stream-from stream-iterate stream-length stream-let stream-map
          stream-match stream-of stream-range stream-ref stream-reverse stream-scan stream-take
          stream-take-while stream-unfold stream-unfolds stream-zip)
  (begin
    ;; The promise gives a cell: (), or a promise of the first element paired with the next stream.
    (define-record-type <stream>
      (make-stream promise)
      stream?
      (promise stream-promise))

    (define (check-stream who object)
      (if (stream? object) object (%fail who "expected a stream, got" object)))

    (define (cell-of who object) (force (stream-promise (check-stream who object))))
    (define (element cell) (force (car cell)))
    (define (link promise rest) (make-stream (make-promise (cons promise rest))))

    (define-syntax lazily
      (syntax-rules ()
        ((_ who expression)
         (make-stream (delay-force (stream-promise (check-stream 'who expression)))))))

    (define stream-null (make-stream (make-promise '())))

    (define-documentation
      (stream? "Whether the object is a stream.")
      (stream-null "The stream with no elements."))

    (define-syntax stream-cons
      (syntax-rules ()
        "(stream-cons object stream)
A stream whose first element and whose tail are each evaluated when first needed."
        ((_ object rest) (link (delay object) (lazily stream-cons rest)))))

    (define-syntax stream-lambda
      (syntax-rules ()
        "(stream-lambda formals body ...)
A procedure whose body gives a stream, and is evaluated only when that is needed."
        ((_ formals first rest ...)
         (lambda formals (lazily stream-lambda (let () first rest ...))))))

    (define-syntax define-stream
      (syntax-rules ()
        "(define-stream (name . formals) body ...)
Defines a procedure with stream-lambda."
        ((_ (name . formals) first rest ...) (define name (stream-lambda formals first rest ...)))))

    (define-syntax stream-let
      (syntax-rules ()
        "(stream-let name ((variable value) ...) body ...)
A named let whose body gives a stream, and is evaluated only when that is needed."
        ((_ tag ((name value) ...) first rest ...)
         (let tag ((name value) ...) (lazily stream-let (let () first rest ...))))))

    (define-syntax stream
      (syntax-rules ()
        "(stream object ...)
A stream of the objects, each evaluated when first needed."
        ((_) stream-null)
        ((_ object more ...) (stream-cons object (stream more ...)))))

    (define (stream-null? object)
      "Whether the object is the empty stream."
      (and (stream? object) (null? (force (stream-promise object)))))

    (define (stream-pair? object)
      "Whether the object is a stream with a first element."
      (and (stream? object) (pair? (force (stream-promise object)))))

    (define (first-cell who items)
      (let ((cell (cell-of who items)))
        (if (pair? cell) cell (%fail who "the stream is empty"))))

    (define (stream-car items)
      "The first element of the stream."
      (element (first-cell 'stream-car items)))

    (define (stream-cdr items)
      "The stream after its first element."
      (cdr (first-cell 'stream-cdr items)))

    ;; What `body` computes from the first cell of `items`, or the empty stream if it has none.
    ;; `loop` does the same for another stream and other values of the variables.
    (define-syntax transform
      (syntax-rules ()
        ((_ who loop (cell items) ((name value) ...) body)
         (stream-let loop ((rest (check-stream 'who items)) (name value) ...)
           (let ((cell (cell-of 'who rest)))
             (if (null? cell) stream-null body))))))

    (define (list->stream items)
      "A stream of the list's elements."
      ;; The rest is checked as it is reached, since the list may be circular.
      (end-of-list? 'list->stream items items)
      (stream-let loop ((rest items))
        (if (end-of-list? 'list->stream rest rest)
            stream-null
            (link (delay (car rest)) (loop (cdr rest))))))

    (define port->stream
      (case-lambda
        (()
         "A stream of the characters of a port, by default the current input port."
         (port->stream (current-input-port)))
        ((port)
         (unless (input-port? port) (%fail 'port->stream "expected an input port, got" port))
         (stream-let loop ()
           (let ((character (read-char port)))
             (if (eof-object? character) stream-null (link (make-promise character) (loop))))))))

    (define stream->list
      (case-lambda
        ((items)
         "A list of the stream's elements, or of at most a count of them, which comes first."
         (reverse (fold-cells 'stream->list (lambda (result cell) (cons (element cell) result))
                              '() items)))
        ((count items)
         (check-index 'stream->list count)
         (stream->list (stream-take count (check-stream 'stream->list items))))))

    (define (stream-concat streams)
      "A stream of the elements of each stream in a stream."
      (transform stream-concat next (outer streams) ()
        (let ((others (cdr outer)))
          (stream-let loop ((rest (element outer)))
            (let ((cell (cell-of 'stream-concat rest)))
              (if (null? cell) (next others) (link (car cell) (loop (cdr cell)))))))))

    (define (stream-append . streams)
      "A stream of the elements of each stream in turn."
      (for-each (lambda (items) (check-stream 'stream-append items)) streams)
      (stream-let loop ((rest stream-null) (others streams))
        (cond ((null? others) rest)
              ((stream-null? rest) (loop (car others) (cdr others)))
              (else (let ((cell (cell-of 'stream-append rest)))
                      (link (car cell) (loop (cdr cell) others)))))))

    (define (stream-constant . objects)
      "A stream that repeats the objects for ever."
      (if (null? objects)
          stream-null
          (letrec ((whole (stream-let loop ((rest objects))
                            (if (null? rest) whole (link (delay (car rest)) (loop (cdr rest)))))))
            whole)))

    (define (stream-drop count items)
      "The stream without its first count elements."
      (check-index 'stream-drop count)
      (transform stream-drop loop (cell items) ((left count))
        (if (zero? left) (link (car cell) (cdr cell)) (loop (cdr cell) (- left 1)))))

    (define (stream-drop-while holds? items)
      "The stream from its first element that does not satisfy the predicate."
      (%check-procedure 'stream-drop-while holds?)
      (transform stream-drop-while loop (cell items) ()
        (if (holds? (element cell)) (loop (cdr cell)) (link (car cell) (cdr cell)))))

    (define (stream-take count items)
      "A stream of at most the first count elements."
      (check-index 'stream-take count)
      (check-stream 'stream-take items)
      (if (zero? count)
          stream-null
          (transform stream-take loop (cell items) ((left count))
            (link (car cell) (if (= left 1) stream-null (loop (cdr cell) (- left 1)))))))

    (define (stream-take-while holds? items)
      "A stream of the elements before the first that does not satisfy the predicate."
      (%check-procedure 'stream-take-while holds?)
      (transform stream-take-while loop (cell items) ()
        (if (holds? (element cell)) (link (car cell) (loop (cdr cell))) stream-null)))

    (define (stream-filter keep? items)
      "A stream of the elements that satisfy the predicate."
      (%check-procedure 'stream-filter keep?)
      (transform stream-filter loop (cell items) ()
        (if (keep? (element cell)) (link (car cell) (loop (cdr cell))) (loop (cdr cell)))))

    (define (fold-cells who combine result items)
      (let ((cell (cell-of who items)))
        (if (null? cell) result (fold-cells who combine (combine result cell) (cdr cell)))))

    (define (stream-fold combine initial items)
      "Calls (combine result element) on each element in turn, starting with the initial result."
      (%check-procedure 'stream-fold combine)
      (fold-cells 'stream-fold (lambda (result cell) (combine result (element cell)))
                  initial items))

    (define (stream-length items)
      "The number of elements in the stream, none of which it computes."
      (fold-cells 'stream-length (lambda (count cell) (+ count 1)) 0 items))

    (define (stream-reverse items)
      "A stream of the elements in reverse order."
      (check-stream 'stream-reverse items)
      (lazily stream-reverse
              (fold-cells 'stream-reverse (lambda (result cell) (link (car cell) result))
                          stream-null items)))

    (define (stream-ref items index)
      "The element at the index, counting from 0."
      (check-index 'stream-ref index)
      (let loop ((cell (cell-of 'stream-ref items)) (left index))
        (cond ((null? cell) (%fail 'stream-ref "the stream has no element at index" index))
              ((zero? left) (element cell))
              (else (loop (cell-of 'stream-ref (cdr cell)) (- left 1))))))

    (define (stream-scan combine initial items)
      "A stream of the successive results of stream-fold, starting with the initial one."
      (%check-procedure 'stream-scan combine)
      (link (delay initial)
            (transform stream-scan loop (cell items) ((previous initial))
              (let ((result (combine previous (element cell))))
                (link (delay result) (loop (cdr cell) result))))))

    ;; The first cell of each stream, or #f if one is empty.
    (define (first-cells who streams)
      (if (null? streams)
          '()
          (let* ((cell (cell-of who (car streams)))
                 (others (and (pair? cell) (first-cells who (cdr streams)))))
            (and others (cons cell others)))))

    (define (stream-for-each procedure items . more)
      "Calls the procedure on the elements at each position, until one stream ends."
      (%check-procedure 'stream-for-each procedure)
      (let loop ((streams (cons items more)))
        (let ((cells (first-cells 'stream-for-each streams)))
          (when cells
            (apply procedure (map element cells))
            (loop (%cdrs cells))))))

    (define stream-map
      (case-lambda
        ((procedure items)
         "A stream of the procedure's results for the elements at each position, until one ends."
         (%check-procedure 'stream-map procedure)
         (transform stream-map loop (cell items) ()
           (let ((promise (car cell)))
             (link (delay (procedure (force promise))) (loop (cdr cell))))))
        ((procedure items . more)
         (%check-procedure 'stream-map procedure)
         (stream-let loop ((streams (map (lambda (items) (check-stream 'stream-map items))
                                         (cons items more))))
           (let ((cells (first-cells 'stream-map streams)))
             (if cells
                 (let ((promises (%cars cells)))
                   (link (delay (apply procedure (map force promises))) (loop (%cdrs cells))))
                 stream-null))))))

    (define (stream-zip items . more)
      "A stream of lists of the elements at each position, until one stream ends."
      (apply stream-map list items more))

    (define (stream-iterate successor seed)
      "The endless stream of the seed, its successor, the successor of that, and so on."
      (%check-procedure 'stream-iterate successor)
      (stream-let loop ((seed seed))
        (stream-cons seed (loop (successor seed)))))

    (define (check-number who object)
      (unless (number? object) (%fail who "expected a number, got" object)))

    (define stream-from
      (case-lambda
        ((start)
         "The endless stream of numbers from start that rise by step, by default 1."
         (stream-from start 1))
        ((start step)
         (check-number 'stream-from start)
         (check-number 'stream-from step)
         (stream-iterate (lambda (n) (+ n step)) start))))

    (define stream-range
      (case-lambda
        ((start past)
         "The numbers from start up or down to just before past, by a step of 1 or -1 by default."
         (check-number 'stream-range start)
         (check-number 'stream-range past)
         (stream-range start past (if (< start past) 1 -1)))
        ((start past step)
         (for-each (lambda (n) (check-number 'stream-range n)) (list start past step))
         (stream-take-while (if (positive? step) (lambda (n) (< n past)) (lambda (n) (> n past)))
                            (stream-from start step)))))

    (define (stream-unfold mapper continue? successor seed)
      "A stream of (mapper seed) for each successive seed for as long as (continue? seed)."
      (stream-map mapper (stream-take-while continue? (stream-iterate successor seed))))

    (define (stream-unfolds step seed)
      "Several streams. (step seed) gives the next seed, then for each stream (element), #f or ()."
      (let ((rounds (stream-let loop ((seed seed))
                      (let-values (((next . results) (step seed)))
                        (link (make-promise results) (loop next))))))
        (define (column index)
          (transform stream-unfolds loop (cell rounds) ()
            (let ((result (list-ref (element cell) index)))
              (cond ((pair? result) (link (delay (car result)) (loop (cdr cell))))
                    ((null? result) stream-null)
                    (else (loop (cdr cell)))))))
        (let loop ((index (- (length (stream-car rounds)) 1)) (streams '()))
          (if (< index 0)
              (apply values streams)
              (loop (- index 1) (cons (column index) streams))))))

    (define-syntax stream-of
      (syntax-rules ()
        "(stream-of expression clause ...)
A stream of the expression's values. A clause is (name in stream), (name is value) or a test."
        ((_ expression clause ...) (comprehend expression stream-null clause ...))))

    ;; The elements that the clauses give, followed by the stream `tail`.
    (define-syntax comprehend
      (syntax-rules (in is)
        ((_ expression tail) (stream-cons expression tail))
        ((_ expression tail (name in items) clause ...)
         (stream-let loop ((rest items))
           (let ((cell (cell-of 'stream-of rest)))
             (if (null? cell)
                 tail
                 (let ((name (element cell)))
                   (comprehend expression (loop (cdr cell)) clause ...))))))
        ((_ expression tail (name is value) clause ...)
         (let ((name value)) (comprehend expression tail clause ...)))
        ((_ expression tail test clause ...)
         (if test (comprehend expression tail clause ...) tail))))

    (define-syntax stream-match
      (syntax-rules ()
        "(stream-match stream (pattern [test] result) ...)
The result of the first clause whose pattern, such as (a b . rest), fits the stream's start."
        ((_ expression clause ...)
         (let ((items (check-stream 'stream-match expression)))
           (match-clauses items clause ...)))))

    (define-syntax match-clauses
      (syntax-rules ()
        ((_ items) (%fail 'stream-match "no pattern matches"))
        ((_ items (pattern result) clause ...) (match-clauses items (pattern #t result) clause ...))
        ((_ items (pattern fender result) clause ...)
         (let ((otherwise (lambda () (match-clauses items clause ...))))
           (match-pattern items pattern () (if fender result (otherwise)) (otherwise))))))

    (define-syntax match-pattern
      (syntax-rules (_)
        ((match-pattern items () bindings success failure)
         (if (stream-null? items) (let bindings success) failure))
        ((match-pattern items _ bindings success failure) (let bindings success))
        ((match-pattern items (_ . pattern) bindings success failure)
         (if (stream-pair? items)
             (let ((rest (stream-cdr items))) (match-pattern rest pattern bindings success failure))
             failure))
        ((match-pattern items (name . pattern) bindings success failure)
         (match-pattern items (_ . pattern) ((name (stream-car items)) . bindings) success failure))
        ((match-pattern items name bindings success failure)
         (let ((name items) . bindings) success))))))
