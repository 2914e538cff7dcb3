;;; SRFI 126: R6RS's hash tables with weakness and more operations. They are SRFI 69's tables.

(define-library (srfi 126)
  (import (tarry internal)
          (srfi private)
          (srfi collections-private)
          (srfi 69 private)
          (only (srfi 125 private) walk-table replace-values! prune!)
          (only (srfi 128) hash-salt)
          (except (rnrs hashtables) make-eq-hashtable make-eqv-hashtable make-hashtable
                  hashtable-ref hashtable-update! hashtable-copy hashtable-clear!))
  (export hashtable? hashtable-size hashtable-set! hashtable-delete! hashtable-contains?
          hashtable-keys hashtable-entries hashtable-equivalence-function hashtable-hash-function
          hashtable-mutable? hash-salt equal-hash string-hash string-ci-hash symbol-hash
          ;; Below
          make-eq-hashtable make-eqv-hashtable make-hashtable alist->eq-hashtable
          alist->eqv-hashtable alist->hashtable weakness hashtable-weakness hashtable-ref
          hashtable-lookup hashtable-update! hashtable-intern! hashtable-inc! hashtable-dec!
          hashtable-pop! hashtable-copy hashtable-empty-copy hashtable-clear! hashtable-empty?
          hashtable-values hashtable-key-list hashtable-value-list hashtable-entry-lists
          hashtable-walk hashtable-update-all! hashtable-prune! hashtable-merge! hashtable-sum
          hashtable-map->lset hashtable-find)
  (begin
    ;;; Weakness. Every weak table is made of ephemerons.

    (define (parse-weakness who name)
      (case name
        ((#f) #f)
        ((weak-key ephemeral-key) 'keys)
        ((weak-value ephemeral-value) 'values)
        ((weak-key-and-value) 'both)
        (else (%fail who "a table cannot have the weakness" name))))

    (define-syntax weakness
      (lambda (form)
        "(weakness name)
The name as a symbol, which is checked to be a weakness that a table can have."
        (syntax-case form ()
          ((_ name) (parse-weakness 'weakness (syntax->datum #'name)) #''name))))

    (define (hashtable-weakness table)
      "#f, or what is weak in the table: ephemeral-key, ephemeral-value or weak-key-and-value."
      (check-table 'hashtable-weakness table)
      (case (table-weakness table)
        ((keys) 'ephemeral-key)
        ((values) 'ephemeral-value)
        ((both) 'weak-key-and-value)
        (else #f)))

    ;;; New tables. A table grows as it needs to, so a capacity is only checked.

    (define (check-capacity who capacity) (when capacity (check-index who capacity)))

    (define (new who hash-function same? capacity weak)
      (check-capacity who capacity)
      (make-table who same?
                  (cond ((pair? hash-function) (car hash-function))
                        ((and (not hash-function) (memq same? (list eq? eqv?))) hash-by-identity)
                        (else hash-function))
                  values (parse-weakness who weak)))

    (define-syntax define-constructors
      (syntax-rules ()
        ((_ (make from-alist parameter ...) (hash-function same?) documentation of-alist)
         (begin
           (define-with-defaults (make parameter ... (capacity #f) (weak #f))
             documentation
             (new 'make hash-function same? capacity weak))
           (define from-alist
             (case-lambda
               ((parameter ... entries) of-alist (from-alist parameter ... #f #f entries))
               ((parameter ... capacity entries) (from-alist parameter ... capacity #f entries))
               ((parameter ... capacity weak entries)
                (add-alist! 'from-alist (new 'from-alist hash-function same? capacity weak)
                            entries))))))))

    (define-constructors (make-eq-hashtable alist->eq-hashtable) (#f eq?)
      "A new table that compares keys by eq?."
      "A table of each key's first entry in an association list, with keys compared by eq?.")

    (define-constructors (make-eqv-hashtable alist->eqv-hashtable) (#f eqv?)
      "A new table that compares keys by eqv?."
      "A table of each key's first entry in an association list, with keys compared by eqv?.")

    (define-constructors (make-hashtable alist->hashtable hash-function same?) (hash-function same?)
      "A new table that compares keys by same?. For eq? and eqv?, the hash function may be #f."
      "A table of each key's first entry in an association list, made as by make-hashtable.")

    (define hashtable-copy
      (case-lambda
        ((table)
         "A new table with the same entries. It is immutable unless mutable? is given and true."
         (copy-table 'hashtable-copy table #f))
        ((table mutable?) (copy-table 'hashtable-copy table mutable?))
        ((table mutable? weak)
         (check-table 'hashtable-copy table)
         (let ((copy (make-table 'hashtable-copy (hash-table-equivalence-function table)
                                 (hash-table-hash-function table) with-either-arity
                                 (parse-weakness 'hashtable-copy weak))))
           (merge! 'hashtable-copy copy table)
           (if mutable? copy (copy-table 'hashtable-copy copy #f))))))

    (define-with-defaults (hashtable-empty-copy table (capacity #f))
      "A new mutable table with the same functions and weakness, and no entries."
      (unless (eq? capacity #t) (check-capacity 'hashtable-empty-copy capacity))
      (empty-copy 'hashtable-empty-copy table))

    ;;; One key.

    (define (missing who key) (%fail who "the table does not have the key" key))

    (define hashtable-ref
      (case-lambda
        ((table key)
         "The value for the key, or the default. With neither, it is an error."
         (with-value (value 'hashtable-ref table key) value (missing 'hashtable-ref key)))
        ((table key default) (table-ref 'hashtable-ref table key default))))

    (define (hashtable-lookup table key)
      "Two values: the key's value or #f, and whether the table has the key."
      (with-value (value 'hashtable-lookup table key) (values value #t) (values #f #f)))

    (define (store! who table key value)
      (table-set! who table key value)
      value)

    (define (update! who table key change if-missing)
      (%check-procedure who change)
      (check-mutable who table)
      (store! who table key (change (with-value (value who table key) value (if-missing)))))

    (define hashtable-update!
      (case-lambda
        ((table key change)
         "Stores and returns the result of change on the key's value, or else on the default."
         (update! 'hashtable-update! table key change
                  (lambda () (missing 'hashtable-update! key))))
        ((table key change default)
         (update! 'hashtable-update! table key change (lambda () default)))))

    (define (hashtable-intern! table key if-missing)
      "The key's value. Without the key, it first stores the result of if-missing."
      (%check-procedure 'hashtable-intern! if-missing)
      (with-value (value 'hashtable-intern! table key)
        value
        (store! 'hashtable-intern! table key (if-missing))))

    (define-with-defaults (hashtable-inc! table key (amount 1))
      "Adds the amount to the key's value, or to 0, and returns the new value."
      (update! 'hashtable-inc! table key (lambda (value) (+ value amount)) (lambda () 0)))

    (define-with-defaults (hashtable-dec! table key (amount 1))
      "Subtracts the amount from the key's value, or from 0, and returns the new value."
      (update! 'hashtable-dec! table key (lambda (value) (- value amount)) (lambda () 0)))

    (define (hashtable-pop! table)
      "Removes the oldest entry, and returns its key and its value."
      (table-pop! 'hashtable-pop! table))

    ;;; The whole table.

    (define-with-defaults (hashtable-clear! table (capacity #f))
      "Removes all the entries."
      (check-capacity 'hashtable-clear! capacity)
      (table-clear! 'hashtable-clear! table))

    (define (hashtable-empty? table)
      "Whether the table has no entries."
      (zero? (table-size 'hashtable-empty? table)))

    (define (hashtable-key-list table)
      "A list of the keys, oldest first."
      (list-entries 'hashtable-key-list table (lambda (key value) key)))

    (define (hashtable-value-list table)
      "A list of the values, oldest first."
      (list-entries 'hashtable-value-list table (lambda (key value) value)))

    (define (hashtable-values table)
      "A vector of the values, oldest first."
      (list->vector (list-entries 'hashtable-values table (lambda (key value) value))))

    (define (hashtable-entry-lists table)
      "Two lists: the keys, oldest first, and their values."
      (let ((entries (list-entries 'hashtable-entry-lists table cons)))
        (values (map car entries) (map cdr entries))))

    (define (hashtable-map->lset table procedure)
      "A list of the results of (procedure key value)."
      (%check-procedure 'hashtable-map->lset procedure)
      (list-entries 'hashtable-map->lset table procedure))

    (define (hashtable-walk table procedure)
      "Calls the procedure on each key and its value, oldest first."
      (walk-table 'hashtable-walk table procedure))

    (define (hashtable-sum table initial combine)
      "Folds (combine key value result) over the entries, oldest first."
      (fold-table 'hashtable-sum table combine initial))

    (define (hashtable-find table test)
      "Three values: the oldest key and value that pass (test key value), and whether any does."
      (%check-procedure 'hashtable-find test)
      (let ((entry (find-in-table 'hashtable-find table
                                  (lambda (key value) (and (test key value) (cons key value))))))
        (if entry (values (car entry) (cdr entry) #t) (values #f #f #f))))

    (define (hashtable-update-all! table procedure)
      "Replaces each value with the result of (procedure key value)."
      (replace-values! 'hashtable-update-all! procedure table))

    (define (hashtable-prune! table test)
      "Removes the entries that pass (test key value)."
      (prune! 'hashtable-prune! test table))

    (define (merge! who table other)
      (check-mutable who table)
      (walk-table who other (lambda (key value) (table-set! who table key value)))
      table)

    (define (hashtable-merge! table other)
      "Stores all the entries of the other table in the first, which it returns."
      (merge! 'hashtable-merge! table other))))
