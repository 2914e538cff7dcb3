;;; Columns side by side. Each is a coroutine that stops after every line, so it may be endless.

;; A thunk that gives the object's next line, or #f when there are no more.
(define (line-reader state object)
  (define line (open-output-string))
  (define return #f)
  (define (take-line!)
    (let ((text (get-output-string line)))
      (set! line (open-output-string))
      text))
  (define (yield result)
    (call/cc (lambda (k) (set! resume k) (return result))))
  (define (consume text)
    (string-for-each (lambda (character)
                       (if (char=? character #\newline)
                           (yield (take-line!))
                           (write-char character line)))
                     text))
  (define (resume ignored)
    (redirect state (list (with ((col 0)) object)) consume)
    (let ((rest (take-line!)))
      (unless (string=? rest "") (yield rest)))
    (let finished () (yield #f) (finished)))
  (lambda () (call/cc (lambda (k) (set! return k) (resume #f)))))

(define (show-columns . columns)
  "A formatter of columns, each a list: a mapper of its lines, its content, and #t if endless."
  (for-each (lambda (column)
              (unless (and (list? column) (<= 2 (length column) 3) (procedure? (car column)))
                (%fail 'show-columns "expected (mapper content [endless?]), got" column)))
            columns)
  (formatter (state)
    (let* ((readers (map (lambda (column) (line-reader state (cadr column))) columns))
           (ends (map (lambda (column) (or (null? (cddr column)) (not (caddr column)))) columns))
           (some-end? (memq #t ends)))
      (let loop ()
        (let ((lines (map (lambda (read-next) (read-next)) readers)))
          (when (memq #t
                      (map (lambda (line ends?) (and line (or ends? (not some-end?)))) lines ends))
            (for-each (lambda (column line) (run state ((car column) (or line "")))) columns lines)
            (run state nl)
            (loop)))))))

(define-record-type column
  (make-column content width alignment endless?)
  column?
  (content column-content)
  ;; A count of characters, a fraction of the room, or #f for an equal share of what is left.
  (width column-width)
  (alignment column-alignment)
  (endless? column-endless?))

;; A list of columns, and of the strings that stand between them on every line.
(define (parse-columns who arguments)
  (let loop ((rest arguments) (width #f) (alignment 'left) (endless? #f))
    (if (null? rest)
        '()
        (let ((item (car rest)) (rest (cdr rest)))
          (cond ((string? item) (cons item (loop rest width alignment endless?)))
                ((memq item '(left right center)) (loop rest width item endless?))
                ((eq? item 'infinite) (loop rest width alignment #t))
                ((and (real? item) (or (< 0 item 1) (and (exact-integer? item) (positive? item))))
                 (loop rest item alignment endless?))
                ((or (symbol? item) (number? item))
                 (%fail who "expected a width, left, right, center or infinite, got" item))
                (else
                 (cons (make-column item width alignment endless?) (loop rest #f 'left #f))))))))

(define (allot-widths state parts)
  (define (room-after widths)
    (max 0 (- (state-ref state 'width)
              (apply + (map (lambda (width) (if (exact-integer? width) width 0)) widths)))))
  (let* ((asked (map (lambda (part) (if (column? part) (column-width part) (text-width state part)))
                     parts))
         (room (room-after asked))
         (known (map (lambda (width)
                       (if (and width (< 0 width 1)) (exact (floor (* width room))) width))
                     asked)))
    (let share ((widths known)
                (room (room-after known))
                (count (apply + (map (lambda (width) (if width 0 1)) known))))
      (cond ((null? widths) '())
            ((car widths) (cons (car widths) (share (cdr widths) room count)))
            (else (let ((width (quotient room count)))
                    (cons width (share (cdr widths) (- room width) (- count 1)))))))))

;; Spaces at the end of a line are left out.
(define (lay-out state parts widths)
  (define (column-for part width last?)
    (if (string? part)
        (list (lambda (line) part) "" #t)
        (list (lambda (line)
                (case (column-alignment part)
                  ((right) (padded width line))
                  ((center) (padded/both width line))
                  (else (if (and last? (char-whitespace? (state-ref state 'pad-char)))
                            line
                            (padded/right width line)))))
              (with ((width width)) (column-content part))
              (column-endless? part))))
  (run state (apply show-columns
                    (let loop ((parts parts) (widths widths))
                      (if (null? parts)
                          '()
                          (cons (column-for (car parts) (car widths) (null? (cdr parts)))
                                (loop (cdr parts) (cdr widths))))))))

(define (columnar . arguments)
  "A formatter of columns that share the width. Strings are borders; numbers and symbols, options."
  (let ((parts (parse-columns 'columnar arguments)))
    (formatter (state) (lay-out state parts (allot-widths state parts)))))

(define (tabular . arguments)
  "Like columnar, but each column is as wide as its longest line."
  (define (measured state part width)
    (if (or (string? part) (column-endless? part))
        part
        (let ((read-next (line-reader state (with ((width width)) (column-content part)))))
          (let loop ((lines '()) (widest (if (column-width part) width 0)))
            (let ((line (read-next)))
              (if line
                  (loop (cons nl (cons line lines)) (max widest (text-width state line)))
                  (make-column (each-in-list (reverse lines)) widest (column-alignment part)
                               #f)))))))
  (let ((parts (parse-columns 'tabular arguments)))
    (formatter (state)
      (let ((parts (map (lambda (part width) (measured state part width))
                        parts (allot-widths state parts))))
        (lay-out state parts (allot-widths state parts))))))

(define (from-file path)
  "A formatter of the lines of the file, which it reads one at a time."
  (%string-size 'from-file path)
  (formatter (state)
    (call-with-input-file path
      (lambda (port)
        (do ((line (read-line port) (read-line port))) ((eof-object? line))
          (run-all state (list line nl)))))))

(define-with-defaults (line-numbers (start 1))
  "A formatter of the numbers from start, one to a line, without end."
  (unless (exact-integer? start) (%fail 'line-numbers "expected an exact integer, got" start))
  (joined/range numeric start #f nl))
