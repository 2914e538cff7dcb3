;;; Vectors of bits. SRFI 160 has none, but the portable array libraries of SRFIs 179 and 231 expect
;;; them of (srfi 160 base), as Chibi Scheme has them there.

(define-library (srfi 160 private bits)
  (import (tarry internal) (srfi private) (srfi collections-private))
  (export u1? u1vector? make-u1vector u1vector u1vector-length u1vector-ref u1vector-set!
          u1vector->list list->u1vector)
  (begin
    ;; The braces make equal? compare the fields. Each element has a byte to itself.
    (define-record-type |{u1vector}| (wrap bytes) u1vector? (bytes unwrap))
    (define-documentation (u1vector? "Whether the object is of the type u1vector."))

    (define (u1? object)
      "Whether the object is a valid element for u1vectors: 0 or 1."
      (or (eqv? object 0) (eqv? object 1)))

    (define (checked-bit who object)
      (if (u1? object) object (%fail who "expected 0 or 1, got" object)))

    (define (bytes-of who vector)
      (if (u1vector? vector) (unwrap vector) (%fail who "expected a u1vector, got" vector)))

    (define (checked-index who vector index)
      (let ((size (bytevector-length (bytes-of who vector))))
        (check-index who index)
        (if (< index size) index (%fail who "the vector is too short for the index" index))))

    (define (from-list who bits)
      (check-list who bits)
      (wrap (apply bytevector (map (lambda (bit) (checked-bit who bit)) bits))))

    (define-with-defaults (make-u1vector length (fill 0))
      "A new u1vector, each element of which is fill, or zero."
      (check-index 'make-u1vector length)
      (wrap (make-bytevector length (checked-bit 'make-u1vector fill))))

    (define (u1vector . bits) "A new u1vector of the arguments." (from-list 'u1vector bits))

    (define (list->u1vector bits)
      "A new u1vector of the bits in a list."
      (from-list 'list->u1vector bits))

    (define (u1vector-length vector)
      "The number of elements in the u1vector."
      (bytevector-length (bytes-of 'u1vector-length vector)))

    (define (u1vector-ref vector index)
      "The element of the u1vector at the index, counting from 0."
      (let ((index (checked-index 'u1vector-ref vector index)))
        (bytevector-u8-ref (unwrap vector) index)))

    (define (u1vector-set! vector index bit)
      "Stores the bit in the u1vector at the index."
      (let ((index (checked-index 'u1vector-set! vector index)))
        (bytevector-u8-set! (unwrap vector) index (checked-bit 'u1vector-set! bit))))

    (define-with-defaults
      (u1vector->list vector (start 0) (end (bytevector-length (bytes-of 'u1vector->list vector))))
      "A list of the elements from start up to end."
      (let ((bytes (bytes-of 'u1vector->list vector)))
        (check-range 'u1vector->list start end (bytevector-length bytes))
        (do ((index (- end 1) (- index 1))
             (bits '() (cons (bytevector-u8-ref bytes index) bits)))
            ((< index start) bits))))))
