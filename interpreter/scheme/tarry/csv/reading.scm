;;; C++ surveys the text and makes the rows. This file turns a survey and the options into columns.

;; builtins/interchange/csv_primitives.cc has the same fields.
(define-record-type sheet
  (make-sheet separator point trim? guard? header? title-lines drop-footer? empty missing
              carriage-returns? start line names kinds model sums)
  #f
  ;; #f until it is known.
  (separator sheet-separator)
  (point sheet-point)
  (trim? sheet-trim?)
  (guard? sheet-guard?)
  (header? sheet-header?)
  ;; #f if titles are to be recognised.
  (title-lines sheet-title-lines)
  (drop-footer? sheet-drop-footer?)
  (empty sheet-empty)
  ;; A list of bytevectors.
  (missing sheet-missing)
  (carriage-returns? sheet-carriage-returns?)
  ;; The offset of the next row in the port's buffer, and the number of that buffer's first line.
  (start sheet-start)
  (line sheet-line)
  ;; A vector of strings, and a bytevector of the kinds below.
  (names sheet-names set-sheet-names!)
  (kinds sheet-kinds set-sheet-kinds!)
  ;; The table whose keys the rows share, or #f if they are lists.
  (model sheet-model set-sheet-model!)
  ;; A bytevector with the sums of the columns so far, by which a row of totals is known.
  (sums sheet-sums))

;; As in builtins/interchange/csv_survey.h.
(define empty-column 0)
(define text-column 1)
(define dropped-column 3)
(define declared-column 6)

(define (count? object) (and (exact-integer? object) (<= 0 object 1000000000)))
(define (columns? object) (list-of? (lambda (each) (or (string? each) (count? each))) object))

(define reading-options
  (list (separator-option #f) header-option decimal-option
        (list 'skip #f count? "a number of lines")
        (list 'numbers #t (lambda (object) (or (boolean? object) (columns? object)))
              "#t, #f or a list of columns")
        (list 'text '() columns? "a list of columns")
        (list 'empty "" (lambda (object) #t) "anything")
        (list 'missing '() (lambda (object) (list-of? string? object)) "a list of strings")
        (flag 'trim #t) (flag 'guard #t) (flag 'ragged #f) (flag 'keep-footer #f)))

;; `name`, or else the first of "name (2)", "name (3)" ... that is free. For each name that is
;; taken, `taken` has the last number that was tried after it.
(define (take-name! taken name)
  (let ((tried (table-ref 'read-csv taken name #f)))
    (table-set! 'read-csv taken name (+ (or tried 0) 1))
    (if tried
        (let ((numbered (string-append name " (" (number->string (+ tried 1)) ")")))
          (take-name! taken (if (table-contains? 'read-csv taken numbered) name numbered)))
        name)))

;; Gives each column a name of its own, drops those with neither a name nor a value, and makes the
;; model. Cells to the right of the header have no column, unless the rows may be ragged.
(define (name-columns! sheet given ragged?)
  (let* ((found (sheet-kinds sheet))
         (width (max (vector-length given) (if ragged? (bytevector-length found) 0)))
         (kinds (make-bytevector width empty-column))
         (names (make-vector width ""))
         (taken (new-index)))
    (bytevector-copy! kinds 0 found 0 (min width (bytevector-length found)))
    (vector-copy! names 0 given)
    (let loop ((i 0) (keys '()))
      (cond ((= i width)
             (set-sheet-names! sheet names)
             (set-sheet-kinds! sheet kinds)
             (set-sheet-model! sheet (%csv-model prototype-table (list->vector (reverse keys)))))
            ((and (string=? (vector-ref names i) "") (= (bytevector-u8-ref kinds i) empty-column))
             (bytevector-u8-set! kinds i dropped-column)
             (loop (+ i 1) keys))
            (else
             (vector-set! names i
                          (take-name! taken
                                      (if (string=? (vector-ref names i) "")
                                          (string-append "column " (number->string (+ i 1)))
                                          (vector-ref names i))))
             (loop (+ i 1) (cons (vector-ref names i) keys)))))))

;; A column is given by its name, or by its index from 0.
(define (set-kind! who sheet column kind)
  (let* ((kinds (sheet-kinds sheet))
         (names (vector->list (sheet-names sheet)))
         (index (if (string? column)
                    (- (length names) (length (or (member column names) '())))
                    column)))
    (cond ((and (< index (bytevector-length kinds))
                (or (not (string? column)) (< index (length names))))
           (unless (= (bytevector-u8-ref kinds index) dropped-column)
             (bytevector-u8-set! kinds index kind)))
          ((pair? names) (%fail who "there is no such column as" column 'among names))
          ((> (bytevector-length kinds) 0) (%fail who "there is no such column as" column)))))

(define (survey who port option whole?)
  (let* ((header (option 'header))
         (numbers (option 'numbers))
         (sheet (make-sheet (option 'separator) (option 'decimal) (option 'trim) (option 'guard)
                            (eq? header #t) (option 'skip)
                            (and (eq? header #t) (not (option 'keep-footer)))
                            (if (equal? (option 'empty) "") (string) (option 'empty))
                            (map string->utf8 (option 'missing))
                            #f 0 1 #f #f #f (bytevector))))
    (%csv-survey! who port sheet whole?)
    (when header
      (name-columns! sheet (if (list? header) (list->vector header) (sheet-names sheet))
                     (option 'ragged)))
    (unless (eq? numbers #t)
      (do ((i 0 (+ i 1))) ((= i (bytevector-length (sheet-kinds sheet))))
        (unless (= (bytevector-u8-ref (sheet-kinds sheet) i) dropped-column)
          (bytevector-u8-set! (sheet-kinds sheet) i text-column))))
    (for-each (lambda (column) (set-kind! who sheet column declared-column))
              (if (list? numbers) numbers '()))
    (for-each (lambda (column) (set-kind! who sheet column text-column)) (option 'text))
    sheet))

;; A sample nearly always tells the kinds of the columns, which saves a pass over the text.
(define (read-rows who source options)
  (let ((option (parse-options who reading-options options)))
    (call-with-source who source
      (lambda (port)
        (or (%csv-all-rows who port (survey who port option #f) #t)
            (%csv-all-rows who port (survey who port option #t) #f))))))

(define (fold-rows who combine initial source options)
  (let ((option (parse-options who reading-options options)))
    (call-with-source who source
      (lambda (port)
        (let ((sheet (survey who port option #f)))
          (let loop ((rows '()) (result initial))
            (cond ((pair? rows) (loop (cdr rows) (combine (car rows) result)))
                  ((null? rows) (loop (%csv-next-rows who port sheet) result))
                  (else result))))))))

(define read-csv
  (case-lambda
    (()
     "The rows of the CSV at a path or in a port, as hash tables keyed by the header."
     (read-csv (current-input-port)))
    ((source . options) (read-rows 'read-csv source options))))

(define (string->csv text . options)
  "The rows of the CSV text, as read-csv gives them."
  (read-rows 'string->csv (string-source 'string->csv text) options))

(define (csv-fold combine initial source . options)
  "Calls (combine row result) on each row that read-csv would give, holding only a few at a time."
  (%check-procedure 'csv-fold combine)
  (fold-rows 'csv-fold combine initial source options))

(define (csv-for-each procedure source . options)
  "Calls the procedure on each row that read-csv would give, holding only a few at a time."
  (%check-procedure 'csv-for-each procedure)
  (fold-rows 'csv-for-each (lambda (row nothing) (procedure row) nothing) (if #f #f)
             source options))
