;;; The part of SRFI 125 that needs no comparators. MIT Scheme has most of it too.

(define-library (srfi 125 private)
  (import (tarry internal) (srfi 69 private))
  (export hash-table-contains? hash-table-empty? hash-table-mutable? hash-table-intern!
          hash-table-pop! hash-table-clear! hash-table-entries hash-table-find hash-table-count
          hash-table-for-each hash-table-map! hash-table-map->list hash-table-prune!
          hash-table-empty-copy hash-table-union! hash-table-intersection! hash-table-difference!
          hash-table-xor! walk-table replace-values! prune!)
  (begin
    (define (walk-table who table procedure)
      (%check-procedure who procedure)
      (fold-table who table (lambda (key value nothing) (procedure key value) nothing) (if #f #f)))

    (define (hash-table-contains? table key)
      "Whether the table has the key."
      (table-contains? 'hash-table-contains? table key))

    (define (hash-table-empty? table)
      "Whether the table has no entries."
      (zero? (table-size 'hash-table-empty? table)))

    (define (hash-table-mutable? table)
      "Whether the table may be changed."
      (check-table 'hash-table-mutable? table)
      (not (table-immutable? table)))

    (define (hash-table-intern! table key if-missing)
      "The key's value. Without the key, it first stores the result of if-missing."
      (with-value (value 'hash-table-intern! table key)
        value
        (let ((value (if-missing)))
          (table-set! 'hash-table-intern! table key value)
          value)))

    (define (hash-table-pop! table)
      "Removes the oldest entry, and returns its key and its value."
      (table-pop! 'hash-table-pop! table))

    (define (hash-table-clear! table)
      "Removes all the entries."
      (table-clear! 'hash-table-clear! table))

    (define (hash-table-entries table)
      "Two lists: the keys, oldest first, and their values."
      (let ((entries (list-entries 'hash-table-entries table cons)))
        (values (map car entries) (map cdr entries))))

    (define (hash-table-find test table if-none)
      "The first true result of (test key value), oldest first, or else the result of if-none."
      (or (find-in-table 'hash-table-find table test) (if-none)))

    (define (count-entries test table)
      (%check-procedure 'hash-table-count test)
      (fold-table 'hash-table-count table
                  (lambda (key value count) (if (test key value) (+ count 1) count))
                  0))

    (define hash-table-count
      (case-lambda
        ((test table)
         "How many entries pass (test key value). The table may come first, or alone to count all."
         (if (hash-table? test) (count-entries table test) (count-entries test table)))
        ((table) (table-size 'hash-table-count table))))

    (define (hash-table-for-each procedure table)
      "Calls the procedure on each key and its value, oldest first. The table may also come first."
      (if (hash-table? procedure)
          (walk-table 'hash-table-for-each procedure table)
          (walk-table 'hash-table-for-each table procedure)))

    (define (replace-values! who procedure table)
      (%check-procedure who procedure)
      (check-mutable who table)
      (walk-table who table (lambda (key value) (table-set! who table key (procedure key value)))))

    (define (hash-table-map! procedure table)
      "Replaces each value with the result of (procedure key value)."
      (replace-values! 'hash-table-map! procedure table))

    (define (hash-table-map->list procedure table)
      "A list of the results of (procedure key value), oldest first."
      (%check-procedure 'hash-table-map->list procedure)
      (reverse (fold-table 'hash-table-map->list table
                           (lambda (key value results) (cons (procedure key value) results))
                           '())))

    (define (prune! who test table)
      (%check-procedure who test)
      (check-mutable who table)
      (walk-table who table
                  (lambda (key value) (when (test key value) (table-delete! who table key)))))

    (define (hash-table-prune! test table)
      "Removes the entries that pass (test key value)."
      (prune! 'hash-table-prune! test table))

    (define (hash-table-empty-copy table)
      "A new mutable table with the same functions and weakness, and no entries."
      (empty-copy 'hash-table-empty-copy table))

    ;; Runs the body on each entry of the other table, and returns the first.
    (define-syntax define-combination
      (syntax-rules ()
        ((_ (name table other) documentation (who key value) body)
         (define (name table other)
           documentation
           (let ((who 'name))
             (check-mutable who table)
             (walk-table who other (lambda (key value) body))
             table)))))

    (define-combination (hash-table-union! table other)
      "Adds the other table's entries whose keys the first lacks, and returns the first."
      (who key value) (unless (table-contains? who table key) (table-set! who table key value)))

    (define-combination (hash-table-difference! table other)
      "Removes the other table's keys from the first, which it returns."
      (who key value) (table-delete! who table key))

    (define-combination (hash-table-xor! table other)
      "Leaves in the first table, which it returns, the entries whose keys only one of the two has."
      (who key value) (unless (table-delete! who table key) (table-set! who table key value)))

    (define (hash-table-intersection! table other)
      "Removes from the first table, which it returns, the keys that the other lacks."
      (check-table 'hash-table-intersection! other)
      (prune! 'hash-table-intersection!
              (lambda (key value) (not (table-contains? 'hash-table-intersection! other key)))
              table)
      table)))
