;;; What every interface to hash tables is written with.

(define (check-table who object)
  (unless (hash-table? object) (%fail who "expected a hash table, got" object)))

(define (refuse-change who object)
  (check-table who object)
  (%fail who "the table is immutable:" object))

(define (check-mutable who object)
  (unless (and (hash-table? object) (not (table-immutable? object))) (refuse-change who object)))

(define (empty-table same? hash-function hashing weakness)
  (new-table same? hash-function hashing (make-vector 1 #f) (vector) 0 0 (%compactions)
             #f weakness (and weakness (make-sentinel)) #f))

;; C++ makes its tables as copies of this (builtins/interchange/table_builder.h).
(define prototype-table (empty-table equal? hash 'content #f))

;; `adapt` makes a procedure of one key from the hash function.
(define (make-table who same? hash-function adapt weakness)
  (%check-procedure who same?)
  (%check-procedure who hash-function)
  (empty-table same? hash-function (choose-hashing same? hash-function adapt) weakness))

;; The weakness that SRFI 125's symbols ask for. Other hints mean nothing here.
(define (weakness-among hints)
  (let ((keys? (or (memq 'weak-keys hints) (memq 'ephemeral-keys hints)))
        (values? (or (memq 'weak-values hints) (memq 'ephemeral-values hints))))
    (if keys? (if values? 'both 'keys) (and values? 'values))))

(define (empty-copy who table)
  (check-table who table)
  (empty-table (hash-table-equivalence-function table) (hash-table-hash-function table)
               (table-hashing table) (table-weakness table)))

(define (copy-table who table mutable?)
  (check-table who table)
  (let* ((shared? (shares-keys? table))
         (own (lambda (part) (if shared? part (vector-copy part)))))
    (new-table (hash-table-equivalence-function table) (hash-table-hash-function table)
               (table-hashing table) (own (table-buckets table)) (own (table-entries table))
               (table-end table) (entry-count table) (table-epoch table) (not mutable?)
               (table-weakness table)
               (if shared? (vector-copy (table-extra table)) (table-extra table))
               (table-start table))))

(define (table-sweep! who table)
  (check-table who table)
  (when (and (table-weakness table) (ephemeron-broken? (table-extra table))) (sweep! table)))

(define (table-size who table)
  (table-sweep! who table)
  (entry-count table))

;;; One key.

(define (locate who table key)
  (check-table who table)
  (find-entry table key (hash-of table key)))

;; The value of a weak entry, or `absent`.
(define (weak-value table at key)
  (let ((result (with-entry (held value) (table (table-entries table) at) value absent)))
    ;; This may be the caller's last use of the key, and it must still find the entry.
    (reference-barrier key)
    result))

(define-syntax with-value-at
  (syntax-rules ()
    ((_ (value table at key) found missing)
     (let ((value (cond ((not at) absent)
                        ((table-weakness table) (weak-value table at key))
                        (else (strong-value table (table-entries table) at)))))
       (if (eq? value absent) missing found)))))

;; Evaluates `found` with the key's value, or else `missing`. The table and the key are variables.
(define-syntax with-value
  (syntax-rules ()
    ((_ (value who table key) found missing)
     (let ((at (locate who table key)))
       (with-value-at (value table at key) found missing)))))

(define (table-ref who table key default) (with-value (value who table key) value default))
(define (table-contains? who table key) (with-value (value who table key) #t #f))

(define (table-set! who table key value)
  (check-mutable who table)
  (let* ((key (if (by-address? table key) (evict key) key))
         (hash (hash-of table key))
         (at (find-entry table key hash)))
    (cond (at (replace-value! table (table-entries table) at key value))
          ;; The search may have rehashed, and this hash must be no older than the epoch.
          ((by-address? table key) (add-entry! table key (%address-hash key) value))
          (else (add-entry! table key hash value)))))

;; Returns whether the table had the key.
(define (table-delete! who table key)
  (check-mutable who table)
  (let ((at (find-entry table key (hash-of table key))))
    (with-value-at (value table at key) (begin (remove-entry! table at) #t) #f)))

;; Stores `changed`, which sees the key's value, or else `added`. Either may change the table.
(define-syntax table-update!
  (syntax-rules ()
    ((_ (value who table key) changed added)
     (let ((at (begin (check-mutable who table) (find-entry table key (hash-of table key)))))
       (with-value-at (value table at key)
         (let* ((entries (table-entries table))
                (result changed))
           (if (and (eq? entries (table-entries table)) (entry-hash entries at))
               (replace-value! table entries at key result)
               (table-set! who table key result)))
         (table-set! who table key added))))))

;;; The whole table.

(define (fold-table who table combine initial)
  (check-table who table)
  (%check-procedure who combine)
  (fold-entries (entries at table) (result initial)
    (with-entry (key value) (table entries at) (combine key value result) result)))

;; The first true result of (test key value), or #f.
(define (find-in-table who table test)
  (check-table who table)
  (%check-procedure who test)
  (let ((entries (table-entries table))
        (end (table-end table)))
    (let loop ((at 0))
      (and (< at end)
           (or (and (entry-hash entries at)
                    (with-entry (key value) (table entries at) (test key value) #f))
               (loop (+ at entry-slots)))))))

;; The list is oldest first, but `select` sees the newest first.
(define (list-entries who table select)
  (check-table who table)
  (let ((entries (table-entries table)))
    (do ((at (- (table-end table) entry-slots) (- at entry-slots))
         (result '() (if (entry-hash entries at)
                         (with-entry (key value) (table entries at)
                           (cons (select key value) result)
                           result)
                         result)))
        ((< at 0) result))))

;; Removes the oldest entry, and returns its key and its value.
(define (table-pop! who table)
  (check-mutable who table)
  (let ((entries (table-entries table)))
    (let loop ((at (or (table-start table) 0)))
      (cond ((= at (table-end table)) (%fail who "the table is empty"))
            ((entry-hash entries at)
             (with-entry (key value) (table entries at)
               (begin (remove-entry! table at) (set-start! table at) (values key value))
               (begin (remove-entry! table at) (loop at))))
            (else (loop (+ at entry-slots)))))))

(define (table-clear! who table)
  (check-mutable who table)
  (own-keys! table)
  (replace-storage! table (make-vector 1 #f) (vector) 0)
  (set-entry-count! table 0))

;; Adds each key's first entry in an association list, and returns the table.
(define (add-alist! who table entries)
  (do ((rest entries (cdr rest))) ((end-of-list? who rest entries) table)
    (unless (pair? (car rest)) (%not-an-association-list who entries))
    (unless (table-contains? who table (caar rest))
      (table-set! who table (caar rest) (cdar rest)))))
