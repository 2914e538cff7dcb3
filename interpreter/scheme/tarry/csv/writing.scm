;;; Writes rows so that read-csv gives them back, and a spreadsheet runs none of them as a formula.

(define writing-options
  (list (separator-option #\,) header-option decimal-option
        (list 'newline "\n" (lambda (object) (member object '("\n" "\r\n")))
              "\"\\n\" or \"\\r\\n\"")
        (flag 'guard #t) (flag 'bom #f)))

(define (string-has? text found?)
  (let loop ((i 0))
    (and (< i (string-length text)) (or (found? (string-ref text i)) (loop (+ i 1))))))

;; Apostrophes are passed over, so that text which only looks guarded is guarded too.
;; builtins/interchange/csv_scanner.cc takes the guards off.
(define (formula? text)
  (let loop ((i 0))
    (and (< i (string-length text))
         (case (string-ref text i)
           ((#\' #\space) (loop (+ i 1)))
           ((#\= #\+ #\- #\@ #\tab #\return #\newline) #t)
           (else #f)))))

(define (word-char? char)
  (not (or (char<=? #\0 char #\9) (char-whitespace? char)
           (memv char '(#\. #\e #\E #\+ #\- #\x2212 #\( #\) #\' #\x2019)))))

;; Any separator is quoted, or a reader could take it for this file's. So is text such as "12" or
;; "(1.5)", or it would come back as a number.
(define (needs-quotes? text separator)
  (and (> (string-length text) 0)
       (or (string-has? text
                        (lambda (char)
                          (case char
                            ((#\" #\, #\; #\| #\tab #\newline #\return #\xfeff) #t)
                            (else (eqv? char separator)))))
           (char-whitespace? (string-ref text 0))
           (char-whitespace? (string-ref text (- (string-length text) 1)))
           (eqv? (string-ref text 0) #\`)
           (not (or (eqv? (string-ref text 0) #\') (string-has? text word-char?))))))

(define (write-quoted text port)
  (write-char #\" port)
  (string-for-each (lambda (char)
                     (when (eqv? char #\") (write-char char port))
                     (write-char char port))
                   text)
  (write-char #\" port))

(define (number-text number point)
  (cond ((exact-integer? number) (number->string number))
        ((exact? number) (number-text (inexact number) point))
        ((nan? number) "NaN")
        ((infinite? number) (if (positive? number) "Infinity" "-Infinity"))
        ((eqv? point #\.) (number->string number))
        (else (string-map (lambda (char) (if (eqv? char #\.) point char))
                          (number->string number)))))

;; A procedure that writes a list of cells as one line.
(define (line-writer who port option)
  (let ((separator (option 'separator))
        (point (option 'decimal))
        (guard? (option 'guard))
        (line-end (option 'newline)))
    (define (write-text text)
      (let ((text (if (and guard? (formula? text)) (string-append "'" text) text)))
        (if (needs-quotes? text separator) (write-quoted text port) (write-string text port))))
    (define (write-cell cell)
      (cond ((string? cell) (write-text cell))
            ((real? cell)
             (let ((text (number-text cell point)))
               (cond ((not (finite? cell)) (write-text text))
                     ((string-has? text (lambda (char) (eqv? char separator)))
                      (write-quoted text port))
                     (else (write-string text port)))))
            ((or (eq? cell 'null) (eq? cell (if #f #f))))
            ((symbol? cell) (write-text (symbol->string cell)))
            ((char? cell) (write-text (string cell)))
            ((boolean? cell) (write-string (if cell "true" "false") port))
            (else (%fail who "a cell must be text, a real number, a boolean or null, got" cell))))
    (lambda (cells)
      ;; A line with nothing on it would be no row.
      (when (member cells '(("") (null))) (write-string "\"\"" port))
      (unless (null? cells)
        (write-cell (car cells))
        (for-each (lambda (cell) (write-char separator port) (write-cell cell)) (cdr cells)))
      (write-string line-end port))))

(define (key-text who key)
  (cond ((string? key) key)
        ((symbol? key) (symbol->string key))
        ((number? key) (number->string key))
        ((char? key) (string key))
        (else (%fail who "the name of a column must be text or a number, got" key))))

;; A list of each name and value of a row that has names, or else #f.
(define (named-cells who row)
  (cond ((hash-table? row)
         (list-entries who row (lambda (key value) (cons (key-text who key) value))))
        ((and (pair? row) (list-of? pair? row))
         (map (lambda (entry) (cons (key-text who (car entry)) (cdr entry))) row))
        ((or (list? row) (vector? row)) #f)
        ((record-cells who row))
        (else (%fail who "a row must be a hash table, a record, a list or a vector, got" row))))

(define (record-cells who row)
  (let ((type (%record-type-of row)))
    (and type
         (let ((names (%record-type-fields type)))
           (let loop ((i 0))
             (if (and (< i (vector-length names)) (symbol? (vector-ref names i)))
                 (cons (cons (symbol->string (vector-ref names i)) (%record-ref row type i who))
                       (loop (+ i 1)))
                 '()))))))

;; A table from the name of each column to its index: those given, or else those that any row has.
(define (index-columns who rows header)
  (let ((index (new-index)))
    (define (add! name)
      (unless (table-contains? who index name) (table-set! who index name (table-size who index))))
    (if (list? header)
        (for-each (lambda (name)
                    (when (table-contains? who index name) (%fail who "two columns are named" name))
                    (add! name))
                  header)
        (for-each (lambda (row)
                    (for-each (lambda (cell) (add! (car cell))) (or (named-cells who row) '())))
                  rows))
    index))

(define (cells-of who row index)
  (let ((named (named-cells who row)))
    (if named
        (let ((cells (make-vector (table-size who index) index)))
          ;; The index itself marks the cells that have no value yet.
          (for-each (lambda (cell)
                      (let ((at (table-ref who index (car cell) #f)))
                        (when at
                          (unless (eq? (vector-ref cells at) index)
                            (%fail who "a row has two cells named" (car cell)))
                          (vector-set! cells at (cdr cell)))))
                    named)
          (map (lambda (cell) (if (eq? cell index) "" cell)) (vector->list cells)))
        (if (vector? row) (vector->list row) row))))

;; The text, in bytevectors of some rows each.
(define (csv-pieces who given-rows options)
  (unless (or (list? given-rows) (vector? given-rows))
    (%fail who "expected a list of rows, got" given-rows))
  (let* ((rows (if (vector? given-rows) (vector->list given-rows) given-rows))
         (option (parse-options who writing-options options))
         (index (index-columns who rows (option 'header))))
    (let next-piece ((rows rows) (pieces '()))
      (let* ((port (open-output-string))
             (write-line (line-writer who port option)))
        (when (null? pieces)
          (when (option 'bom) (write-char #\xfeff port))
          (when (and (option 'header) (> (table-size who index) 0))
            (write-line (list-entries who index (lambda (name at) name)))))
        (do ((rows rows (cdr rows))
             (count 0 (+ count 1)))
            ((or (null? rows) (= count 1000))
             (let ((pieces (cons (string->utf8 (get-output-string port)) pieces)))
               (if (null? rows) (reverse pieces) (next-piece rows pieces))))
          (write-line (cells-of who (car rows) index)))))))

(define (write-csv rows . destination-and-options)
  "Writes rows (hash tables, records or lists) as CSV to a path or a port, with a header."
  (let-values (((destination options) (split-destination 'write-csv destination-and-options)))
    (write-pieces (csv-pieces 'write-csv rows options) destination)))

(define (csv->string rows . options)
  "The rows as CSV text. The options are those of write-csv."
  (let ((port (open-output-string)))
    (write-pieces (csv-pieces 'csv->string rows options) port)
    (get-output-string port)))
