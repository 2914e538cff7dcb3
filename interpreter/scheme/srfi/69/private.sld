;;; The one type of hash table, behind SRFI 69, SRFI 125, R6RS and MIT Scheme's names. A procedure
;;; that takes `who` first reports its errors under that name.

(define-library (srfi 69 private)
  (import (tarry internal) (srfi private))
  (export hash-table? hash-table-equivalence-function hash-table-hash-function
          hash hash-by-identity default-hash-function with-either-arity
          make-table weakness-among table-weakness table-immutable? check-table check-mutable
          table-size with-value table-ref table-contains? table-set! table-delete! table-update!
          fold-table find-in-table list-entries table-pop! table-clear! table-sweep! copy-table
          empty-copy add-alist! prototype-table)
  (include "storage.scm" "hashing.scm" "operations.scm"))
