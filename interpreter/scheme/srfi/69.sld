;;; SRFI 69: hash tables. Where SRFI 125 only extends one of these procedures, both have that one.

(define-library (srfi 69)
  (import (tarry internal) (srfi private) (srfi 69 private))
  (export make-hash-table hash-table? alist->hash-table hash-table-equivalence-function
          hash-table-hash-function hash-table-ref hash-table-ref/default hash-table-set!
          hash-table-delete! hash-table-exists? hash-table-update! hash-table-update!/default
          hash-table-size hash-table-keys hash-table-values hash-table-walk hash-table-fold
          hash-table->alist hash-table-copy hash-table-merge!
          hash string-hash string-ci-hash hash-by-identity)
  (begin
    (define make-hash-table
      (case-lambda
        (()
         "A new table that compares keys by same?, or equal?. A hash function and hints may follow."
         (make-hash-table equal?))
        ((same? . rest)
         ;; Guile's takes only a capacity.
         (if (and (exact-integer? same?) (null? rest))
             (make-hash-table equal?)
             (make-table 'make-hash-table same?
                         (if (and (pair? rest) (procedure? (car rest)))
                             (car rest)
                             (default-hash-function same?))
                         with-either-arity
                         (weakness-among rest))))))

    (define (alist->hash-table entries . options)
      "A table of each key's first entry in an association list. Options are as in make-hash-table."
      (add-alist! 'alist->hash-table (apply make-hash-table options) entries))

    (define (hash-table-size table)
      "How many entries the table has."
      (table-size 'hash-table-size table))

    (define hash-table-set!
      (case-lambda
        ((table key value)
         "Makes the value the one for the key. More keys and values may follow."
         (table-set! 'hash-table-set! table key value))
        ((table . rest)
         (check-mutable 'hash-table-set! table)
         (when (odd? (length rest))
           (%fail 'hash-table-set! "expected a value after the key" (car (reverse rest))))
         (do ((rest rest (cddr rest))) ((null? rest))
           (table-set! 'hash-table-set! table (car rest) (cadr rest))))))

    (define (missing who key) (%fail who "the table has no key" key))

    (define hash-table-ref
      (case-lambda
        ((table key)
         "The key's value, through if-found if given. Without the key, calls if-missing or fails."
         (with-value (value 'hash-table-ref table key) value (missing 'hash-table-ref key)))
        ((table key if-missing) (with-value (value 'hash-table-ref table key) value (if-missing)))
        ((table key if-missing if-found)
         (with-value (value 'hash-table-ref table key) (if-found value) (if-missing)))))

    (define (hash-table-ref/default table key default)
      "The value for the key, or the default."
      (with-value (value 'hash-table-ref/default table key) value default))

    (define (hash-table-exists? table key)
      "Whether the table has the key."
      (table-contains? 'hash-table-exists? table key))

    (define (hash-table-delete! table key)
      "Removes the key, if the table has it."
      (table-delete! 'hash-table-delete! table key)
      (if #f #f))

    (define hash-table-update!
      (case-lambda
        ((table key change)
         "Stores the result of change on what hash-table-ref gives for the other arguments."
         (table-update! (value 'hash-table-update! table key)
           (change value)
           (missing 'hash-table-update! key)))
        ((table key change if-missing)
         (table-update! (value 'hash-table-update! table key) (change value) (change (if-missing))))
        ((table key change if-missing if-found)
         (table-update! (value 'hash-table-update! table key)
           (change (if-found value))
           (change (if-missing))))))

    (define (hash-table-update!/default table key change default)
      "Stores the result of change on the key's value, or without the key on the default."
      (table-update! (value 'hash-table-update!/default table key) (change value) (change default)))

    (define (hash-table-fold table combine initial)
      "Calls (combine key value result) on each entry, oldest first. The table may also come last."
      (if (and (procedure? table) (hash-table? initial))
          (fold-table 'hash-table-fold initial table combine)
          (fold-table 'hash-table-fold table combine initial)))

    (define (hash-table-walk table procedure)
      "Calls the procedure on each key and its value, oldest first."
      (%check-procedure 'hash-table-walk procedure)
      (fold-table 'hash-table-walk table (lambda (key value nothing) (procedure key value) nothing)
                  (if #f #f)))

    (define (hash-table-keys table)
      "A list of the keys, oldest first."
      (list-entries 'hash-table-keys table (lambda (key value) key)))

    (define (hash-table-values table)
      "A list of the values, in the order of hash-table-keys."
      (list-entries 'hash-table-values table (lambda (key value) value)))

    (define (hash-table->alist table)
      "An association list of the entries, oldest first."
      (list-entries 'hash-table->alist table cons))

    (define (hash-table-copy table . hints)
      "A new mutable table with the same entries and functions."
      (copy-table 'hash-table-copy table #t))

    (define (hash-table-merge! table other)
      "Stores all the other table's entries in the first, which it returns."
      (check-mutable 'hash-table-merge! table)
      (fold-table 'hash-table-merge! other
                  (lambda (key value table) (table-set! 'hash-table-merge! table key value) table)
                  table))))
