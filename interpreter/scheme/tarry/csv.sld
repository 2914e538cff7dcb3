;;; (tarry csv): sheets as people save them. docs/libraries/json-and-csv.md states the rules.

(define-library (tarry csv)
  (import (tarry internal) (srfi 69 private) (tarry interchange private))
  (export read-csv string->csv csv-fold csv-for-each write-csv csv->string)
  (begin
    (define (separator? object)
      (and (char? object) (char<? object #\x80) (not (memv object '(#\" #\newline #\return)))))

    (define (list-of? valid? object)
      (and (list? object)
           (let loop ((rest object))
             (or (null? rest) (and (valid? (car rest)) (loop (cdr rest)))))))

    (define (flag name default) (list name default boolean? "#t or #f"))
    (define (separator-option default)
      (list 'separator default separator? "an ASCII character other than a quote or a line end"))
    (define decimal-option
      (list 'decimal #\. (lambda (object) (memv object '(#\. #\,))) "a point or a comma"))
    (define header-option
      (list 'header #t (lambda (object) (or (boolean? object) (list-of? string? object)))
            "#t, #f or a list of strings"))

    (define (new-index) (empty-copy 'csv prototype-table)))
  (include "csv/reading.scm" "csv/writing.scm"))
