;;; MIT Scheme's and Guile's names for the hash tables of SRFI 69, a few of Chez Scheme's, and the
;;; table of operations that SICP assumes.

(define-library (tarry common tables)
  (import (tarry internal) (srfi private) (srfi 69 private) (srfi 125 private))
  (export make-equal-hash-table make-string-hash-table make-strong-eqv-hash-table
          make-strong-eq-hash-table (rename make-strong-eqv-hash-table make-eqv-hash-table)
          (rename make-strong-eq-hash-table make-eq-hash-table)
          make-key-weak-eqv-hash-table make-key-weak-eq-hash-table
          make-weak-eq-hashtable make-weak-eqv-hashtable
          (rename make-weak-eq-hashtable make-ephemeron-eq-hashtable)
          (rename make-weak-eqv-hashtable make-ephemeron-eqv-hashtable)
          hash-table/get hash-table/put! hash-table/remove! hash-table/count hash-table/clear!
          hash-table/key-list hash-table/datum-list hash-table-clean!
          (rename hash-table-clean! hash-table/clean!)
          (rename hash-table-for-each hash-table/for-each)
          hash-table-weak? (rename hash-table-weak? hashtable-weak?) hashtable-values
          hash-table-contains? hash-table-empty? hash-table-count hash-table-clear!
          hash-table-intern! hash-table-for-each hash-table-prune! hash-table-empty-copy
          hash-table-union! hash-table-intersection! hash-table-difference! hash-table-xor!
          hash-table-pop! hash-table-find hash-table-map! hash-table-map->list hash-table-mutable?
          hash-ref hash-set! hash-remove! hash-clear! hash-count hash-fold hash-for-each hash-map->list
          get put)
  (begin
    (define-syntax define-constructor
      (syntax-rules ()
        ((_ name same? weakness documentation)
         (define name
           (case-lambda
             (()
              documentation
              (make-table 'name same? (default-hash-function same?) values weakness))
             ((capacity) (when capacity (check-index 'name capacity)) (name)))))))

    (define-constructor make-equal-hash-table equal? #f "A new table that compares keys by equal?.")
    (define-constructor make-string-hash-table string=? #f "A new table whose keys are strings.")
    (define-constructor make-strong-eqv-hash-table eqv? #f
      "A new table that compares keys by eqv?.")
    (define-constructor make-strong-eq-hash-table eq? #f "A new table that compares keys by eq?.")
    (define-constructor make-key-weak-eqv-hash-table eqv? 'keys
      "A new eqv? table that drops an entry once nothing else holds its key.")
    (define-constructor make-key-weak-eq-hash-table eq? 'keys
      "A new eq? table that drops an entry once nothing else holds its key.")
    (define-constructor make-weak-eqv-hashtable eqv? 'keys
      "A new eqv? table that drops an entry once nothing else holds its key.")
    (define-constructor make-weak-eq-hashtable eq? 'keys
      "A new eq? table that drops an entry once nothing else holds its key.")

    (define (hash-table/get table key default)
      "The value for the key, or the default."
      (table-ref 'hash-table/get table key default))

    (define (hash-table/put! table key value)
      "Makes the value the one for the key."
      (table-set! 'hash-table/put! table key value))

    (define (hash-table/remove! table key)
      "Removes the key, if the table has it."
      (table-delete! 'hash-table/remove! table key)
      (if #f #f))

    (define (hash-table/count table)
      "How many entries the table has."
      (table-size 'hash-table/count table))

    (define (hash-table/clear! table)
      "Removes all the entries."
      (table-clear! 'hash-table/clear! table))

    (define (hash-table/key-list table)
      "A list of the keys, oldest first."
      (list-entries 'hash-table/key-list table (lambda (key value) key)))

    (define (hash-table/datum-list table)
      "A list of the values, oldest first."
      (list-entries 'hash-table/datum-list table (lambda (key value) value)))

    (define hash-ref
      (case-lambda
        ((table key default)
         "The value for the key, or else the default or #f."
         (table-ref 'hash-ref table key default))
        ((table key) (table-ref 'hash-ref table key #f))))

    (define (hash-set! table key value)
      "Makes the value the one for the key."
      (table-set! 'hash-set! table key value))

    (define (hash-remove! table key)
      "Removes the key, if the table has it."
      (table-delete! 'hash-remove! table key)
      (if #f #f))

    (define (hash-clear! table) "Removes all the entries." (table-clear! 'hash-clear! table))

    (define (hash-fold combine start table)
      "Calls (combine key value result) for each entry, and gives the last result."
      (fold-table 'hash-fold table combine start))

    (define (hash-for-each procedure table)
      "Calls (procedure key value) for each entry."
      (%check-procedure 'hash-for-each procedure)
      (fold-table 'hash-for-each table (lambda (key value result) (procedure key value) result)
                  (if #f #f)))

    (define (hash-map->list procedure table)
      "A list of (procedure key value) for each entry."
      (%check-procedure 'hash-map->list procedure)
      (list-entries 'hash-map->list table procedure))

    (define hash-count
      (case-lambda
        ((counts? table)
         "How many entries (counts? key value) is true of, or how many there are."
         (%check-procedure 'hash-count counts?)
         (fold-table 'hash-count table (lambda (key value n) (if (counts? key value) (+ n 1) n)) 0))
        ((table) (table-size 'hash-count table))))

    (define-session-state operations (make-equal-hash-table))

    (define (put operation type item)
      "Stores the item under both keys, in the session's table of operations."
      (table-set! 'put (operations) (cons operation type) item))

    (define (get operation type)
      "The item that put stored under both keys, or #f."
      (table-ref 'get (operations) (cons operation type) #f))

    (define (hashtable-values table)
      "A vector of the values, oldest first."
      (list->vector (list-entries 'hashtable-values table (lambda (key value) value))))

    (define (hash-table-clean! table)
      "Frees the room of the entries that a weak table has dropped. That also happens by itself."
      (table-sweep! 'hash-table-clean! table))

    (define (hash-table-weak? table)
      "Whether the table holds its keys or its values weakly."
      (check-table 'hash-table-weak? table)
      (and (table-weakness table) #t))))
