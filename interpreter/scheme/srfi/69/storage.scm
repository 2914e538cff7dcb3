;;; How a table keeps its entries. value/hash_table.h has the same layout, and images hold it.
;;;
;;; Entries lie in one vector in the order of their insertion, so no walk depends on the seed of the
;;; hash or on an address. Each is four slots: the hash (#f once deleted), the offset of the next
;;; entry in its bucket, the key and the value. Offsets are fixnums, so linking never traps.
;;;
;;; In a weak table, the last two slots hold ephemerons whose data are the key and the value. The
;;; entry is dead once either is broken. Nothing finds it then, and a sweep deletes it.
;;;
;;; The tables that JSON and CSV give may share their buckets and entries with others that have the
;;; same keys. Such entries are full, and never change. Each value slot holds the vector of entries
;;; itself, which no program can store, and each table has its own vector of values. A table takes
;;; a copy of the entries before it gains or loses a key.

;; A table that was saved with only the first eight fields has #f in the others.
(define-record-type hash-table
  (new-table same? hash-function hashing buckets entries end size epoch
             immutable? weakness extra start)
  hash-table?
  (same? hash-table-equivalence-function)
  (hash-function hash-table-hash-function)
  (hashing table-hashing)
  (buckets table-buckets set-buckets!)
  (entries table-entries set-entries!)
  ;; The offset after the last entry.
  (end table-end set-end!)
  ;; It counts dead entries too, until they are swept.
  (size entry-count set-entry-count!)
  ;; The count of compactions at some time before any address in the table was hashed.
  (epoch table-epoch set-epoch!)
  (immutable? table-immutable?)
  ;; #f, `keys`, `values` or `both`.
  (weakness table-weakness)
  ;; In a weak table, the sentinel: an ephemeron that the first collection after the last sweep
  ;; breaks. In one that shares its keys, the vector of its values.
  (extra table-extra set-extra!)
  ;; #f, or an offset before which all entries are deleted.
  (start table-start set-start!))

(define-documentation
  (hash-table? "Whether the object is a hash table.")
  (hash-table-equivalence-function "The procedure by which the table compares keys.")
  (hash-table-hash-function "The table's hash function."))

(define-syntax define-slot
  (syntax-rules ()
    ((_ index getter setter)
     (begin (define (getter entries at) (vector-ref entries (+ at index)))
            (define (setter entries at value) (vector-set! entries (+ at index) value))))))

(define-slot 0 entry-hash set-entry-hash!)
(define-slot 1 entry-next set-entry-next!)
(define-slot 2 entry-key set-entry-key!)
(define-slot 3 entry-value set-entry-value!)
(define buckets-field 3)
(define entry-slots 4)
(define least-capacity 4)

;; Folds over the entries that are in the table at the start, and not deleted before their turn.
(define-syntax fold-entries
  (syntax-rules ()
    ((_ (entries at table) (result initial) body)
     (let ((entries (table-entries table))
           (end (table-end table)))
       (let loop ((at 0) (result initial))
         (if (= at end)
             result
             (loop (+ at entry-slots) (if (entry-hash entries at) body result))))))))

;;; Shared keys.

(define (shares-keys? table)
  (let ((entries (table-entries table)))
    (and (> (table-end table) 0) (eq? (entry-value entries 0) entries))))

;; What stands for the value of an entry that is gone. No program can store it.
(define absent (list 'absent))

;; A walk may still hold the shared entries after the table has taken its own.
(define (shared-value table entries at)
  (if (eq? entries (table-entries table))
      (vector-ref (table-extra table) (quotient at entry-slots))
      (let ((now (find-entry table (entry-key entries at) (entry-hash entries at))))
        (if now (entry-value (table-entries table) now) absent))))

;; The value of an entry that is not weak.
(define (strong-value table entries at)
  (let ((value (entry-value entries at)))
    (if (eq? value entries) (shared-value table entries at) value)))

;; Entries keep their offsets. An interrupt at any point leaves the table whole.
(define (own-keys! table)
  (when (shares-keys? table)
    (let ((own (vector-copy (table-entries table))))
      (fold-entries (entries at table) (ignored #f)
        (set-entry-value! own at (shared-value table entries at)))
      (set-buckets! table (vector-copy (table-buckets table)))
      (set-entries! table own)
      (set-extra! table #f))))

;;; Weak entries.

(define (make-sentinel) (make-ephemeron (list 'garbage) #f))

(define (dead? entries at)
  (or (ephemeron-broken? (entry-key entries at)) (ephemeron-broken? (entry-value entries at))))

;; Evaluates `alive` with the entry's key and value, or else `dead`. They are read before the test,
;; since holding them is what keeps the entry from dying after it.
(define-syntax with-entry
  (syntax-rules ()
    ((_ (key value) (table entries at) alive dead)
     (let* ((weak? (table-weakness table))
            (key (if weak? (ephemeron-datum (entry-key entries at)) (entry-key entries at)))
            (value (if weak?
                       (ephemeron-datum (entry-value entries at))
                       (strong-value table entries at))))
       (if (if weak? (dead? entries at) (eq? value absent)) dead alive)))))

(define (store-weakly! table entries at key value)
  (let* ((weakness (table-weakness table))
         (key-holder (make-ephemeron (if (eq? weakness 'values) value key) key))
         (value-holder (make-ephemeron (if (eq? weakness 'keys) key value) value)))
    (set-entry-key! entries at key-holder)
    (set-entry-value! entries at value-holder)))

;; The entry keeps its own key, which may be only equivalent to this one.
(define (replace-weakly! table entries at key value)
  (with-entry (held old) (table entries at)
    (store-weakly! table entries at held value)
    (store-weakly! table entries at key value)))

;; Small, so that it is inlined.
(define (replace-value! table entries at key value)
  (if (table-extra table)
      (replace-indirectly! table entries at key value)
      (set-entry-value! entries at value)))

(define (replace-indirectly! table entries at key value)
  (cond ((table-weakness table) (replace-weakly! table entries at key value))
        ((shares-keys? table) (vector-set! (table-extra table) (quotient at entry-slots) value))
        (else (set-entry-value! entries at value))))

(define (weak-match? table holder key)
  (let ((held (ephemeron-datum holder)))
    (and (not (ephemeron-broken? holder))
         (or (eq? held key) ((hash-table-equivalence-function table) held key)))))

(define (sweep! table)
  (let ((sentinel (make-sentinel)))
    (fold-entries (entries at table) (ignored #f)
      (when (dead? entries at) (remove-entry! table at)))
    (set-extra! table sentinel)))

;;; Finding, adding and moving entries.

(define (bucket-of buckets hash) (remainder hash (vector-length buckets)))

(define (link! buckets entries at hash)
  (let ((bucket (bucket-of buckets hash)))
    (set-entry-hash! entries at hash)
    (set-entry-next! entries at (vector-ref buckets bucket))
    (vector-set! buckets bucket at)))

;; Rehashes, and returns the offset of the key's entry or #f. Objects may move again meanwhile,
;; so looking the key up afterwards would prove nothing. Entries keep their places, for the sake
;; of a walk in progress. They are relinked in a copy, so that an interrupt leaves them whole.
(define (rehash-and-find! table key)
  (let* ((epoch (%compactions))
         (buckets (make-vector (vector-length (table-buckets table)) #f))
         (relinked (vector-copy (table-entries table)))
         (found (fold-entries (entries at table) (found #f)
                  (let ((held (if (table-weakness table)
                                  (ephemeron-datum (entry-key entries at))
                                  (entry-key entries at))))
                    (link! buckets relinked at
                           (if (by-address? table held)
                               (%address-hash held)
                               (entry-hash entries at)))
                    (if (eq? held key) at found)))))
    (vector-copy! (table-entries table) 0 relinked)
    (set-buckets! table buckets)
    (set-epoch! table epoch)
    found))

;; The offset of the key's entry, which may since have died, or #f.
(define (find-entry table key hash)
  (let ((entries (table-entries table))
        (buckets (table-buckets table)))
    (let loop ((at (vector-ref buckets (bucket-of buckets hash))))
      (cond ((not at)
             (and (by-address? table key)
                  (not (eq? (table-epoch table) (%compactions)))
                  (rehash-and-find! table key)))
            ((and (eq? (entry-hash entries at) hash)
                  (let ((held (entry-key entries at)))
                    (cond ((eq? held key))
                          ((table-weakness table) (weak-match? table held key))
                          (else ((hash-table-equivalence-function table) held key)))))
             at)
            (else (loop (entry-next entries at)))))))

(define (replace-storage! table buckets entries end)
  ;; A walk may still hold the old entries, but nothing holds the old buckets.
  (%replace-storage! table buckets-field buckets)
  (set-entries! table entries)
  (set-end! table end)
  (set-start! table #f))

;; Moves the entries, less the deleted ones, to where there is room for as many again.
(define (grow! table)
  (if (table-weakness table) (sweep! table) (own-keys! table))
  (let* ((capacity (max least-capacity (* 2 (entry-count table))))
         (buckets (make-vector capacity #f))
         (fresh (make-vector (* capacity entry-slots) #f))
         (end (fold-entries (entries at table) (end 0)
                (begin (set-entry-key! fresh end (entry-key entries at))
                       (set-entry-value! fresh end (entry-value entries at))
                       (link! buckets fresh end (entry-hash entries at))
                       (+ end entry-slots)))))
    (replace-storage! table buckets fresh end)))

(define (add-entry! table key hash value)
  (when (= (table-end table) (vector-length (table-entries table))) (grow! table))
  (let ((entries (table-entries table))
        (at (table-end table)))
    (cond ((table-weakness table) (store-weakly! table entries at key value))
          (else (set-entry-key! entries at key)
                (set-entry-value! entries at value)))
    (link! (table-buckets table) entries at hash)
    (set-end! table (+ at entry-slots))
    (set-entry-count! table (+ (entry-count table) 1))))

(define (remove-entry! table at)
  (own-keys! table)
  (let* ((entries (table-entries table))
         (buckets (table-buckets table))
         (bucket (bucket-of buckets (entry-hash entries at))))
    (let unlink! ((previous #f) (here (vector-ref buckets bucket)))
      (cond ((not (eq? here at)) (unlink! here (entry-next entries here)))
            (previous (set-entry-next! entries previous (entry-next entries at)))
            (else (vector-set! buckets bucket (entry-next entries at)))))
    (set-entry-hash! entries at #f)
    (set-entry-key! entries at #f)
    (set-entry-value! entries at #f)
    (set-entry-count! table (- (entry-count table) 1))))
