;;; SRFI 151: bitwise operations on exact integers, in two's complement. Bit 0 is the lowest.

(define-library (srfi 151)
  (import (tarry internal) (srfi private))
  (export bitwise-not bitwise-and bitwise-ior bitwise-xor bitwise-eqv bitwise-nand bitwise-nor
          bitwise-andc1 bitwise-andc2 bitwise-orc1 bitwise-orc2
          arithmetic-shift bit-count integer-length bitwise-if
          bit-set? copy-bit bit-swap any-bit-set? every-bit-set? first-set-bit
          bit-field bit-field-any? bit-field-every? bit-field-clear bit-field-set
          bit-field-replace bit-field-replace-same bit-field-rotate bit-field-reverse
          bits->list list->bits bits->vector vector->bits bits
          bitwise-fold bitwise-for-each bitwise-unfold make-bitwise-generator)
  (begin
    (define (bitwise-eqv . integers)
      "The complement of the exclusive or of each integer with the result so far, from -1."
      (let ((odd-bits (apply bitwise-xor integers)))
        (if (even? (length integers)) (bitwise-not odd-bits) odd-bits)))

    (define (bitwise-nand i j) "The bits not set in both integers." (bitwise-not (bitwise-and i j)))
    (define (bitwise-nor i j) "The bits set in neither integer." (bitwise-not (bitwise-ior i j)))
    (define (bitwise-andc1 i j) "The bits set in j and not in i." (bitwise-and (bitwise-not i) j))
    (define (bitwise-andc2 i j) "The bits set in i and not in j." (bitwise-and i (bitwise-not j)))
    (define (bitwise-orc1 i j) "The bits set in j or not in i." (bitwise-ior (bitwise-not i) j))
    (define (bitwise-orc2 i j) "The bits set in i or not in j." (bitwise-ior i (bitwise-not j)))

    (define (bitwise-if mask i j)
      "The bits of i where the mask has ones, and of j where it has zeros."
      (bitwise-xor j (bitwise-and mask (bitwise-xor i j))))

    (define (copy-bit index i set?)
      "The integer with one bit set, or cleared if set? is #f."
      (check-index 'copy-bit index)
      (if (eq? (bit-set? index i) (and set? #t)) i (bitwise-xor i (arithmetic-shift 1 index))))

    (define (bit-swap index-1 index-2 i)
      "The integer with two bits exchanged."
      (copy-bit index-1 (copy-bit index-2 i (bit-set? index-1 i)) (bit-set? index-2 i)))

    (define (any-bit-set? test-bits i)
      "Whether any of the test bits is set in the integer."
      (not (zero? (bitwise-and test-bits i))))

    (define (every-bit-set? test-bits i)
      "Whether all the test bits are set in the integer."
      (= test-bits (bitwise-and test-bits i)))

    (define (first-set-bit i)
      "The index of the lowest bit that is set, or -1 for zero."
      (- (integer-length (bitwise-and i (- i))) 1))

    (define (field-width who start end)
      (check-index who start)
      (check-index who end)
      (if (<= start end) (- end start) (%fail who "expected start <= end, got" start end)))

    (define (ones count) (bitwise-not (arithmetic-shift -1 count)))
    (define (field-mask who start end) (arithmetic-shift (ones (field-width who start end)) start))

    (define (field who i start end)
      (let ((mask (ones (field-width who start end))))
        (bitwise-and mask (arithmetic-shift i (- start)))))

    (define (bit-field i start end)
      "The bits from start up to end, shifted down to bit 0."
      (field 'bit-field i start end))

    (define (bit-field-any? i start end)
      "Whether any bit from start up to end is set."
      (any-bit-set? (field-mask 'bit-field-any? start end) i))

    (define (bit-field-every? i start end)
      "Whether every bit from start up to end is set."
      (every-bit-set? (field-mask 'bit-field-every? start end) i))

    (define (bit-field-clear i start end)
      "The integer with the bits from start up to end cleared."
      (bitwise-andc2 i (field-mask 'bit-field-clear start end)))

    (define (bit-field-set i start end)
      "The integer with the bits from start up to end set."
      (bitwise-ior i (field-mask 'bit-field-set start end)))

    (define (bit-field-replace i source start end)
      "The integer with the bits from start up to end replaced by the lowest bits of the source."
      (let ((mask (field-mask 'bit-field-replace start end)))
        (bitwise-if mask (arithmetic-shift source start) i)))

    (define (bit-field-replace-same i source start end)
      "The integer with the bits from start up to end replaced by the same bits of the source."
      (bitwise-if (field-mask 'bit-field-replace-same start end) source i))

    (define (bit-field-rotate i count start end)
      "The integer with the bits from start up to end rotated up by count, or down if negative."
      (let* ((old (field 'bit-field-rotate i start end))
             (width (- end start))
             (up (if (zero? width) 0 (modulo count width))))
        (bit-field-replace i (bitwise-ior (arithmetic-shift old up)
                                          (arithmetic-shift old (- up width)))
                           start end)))

    (define (bit-field-reverse i start end)
      "The integer with the bits from start up to end in reverse order."
      (let ((width (field-width 'bit-field-reverse start end)))
        (bit-field-replace i (assemble 0 width (lambda (index) (bit-set? (- end index 1) i)))
                           start end)))

    ;; The integer whose bits are (set? index) from `start` up to `end`. Joining halves keeps the
    ;; work close to linear.
    (define (assemble start end set?)
      (if (<= (- end start) 32)
          (let loop ((index (- end 1)) (result 0))
            (if (< index start) result (loop (- index 1) (+ result result (if (set? index) 1 0)))))
          (let ((middle (quotient (+ start end) 2)))
            (bitwise-ior (assemble start middle set?)
                         (arithmetic-shift (assemble middle end set?) (- middle start))))))

    (define bits->list
      (case-lambda
        ((i)
         "A list of booleans for the bits of an integer, or for a count of them, lowest first."
         (bits->list i (integer-length i)))
        ((i count)
         (check-index 'bits->list count)
         (let loop ((index (- count 1)) (result '()))
           (if (< index 0) result (loop (- index 1) (cons (bit-set? index i) result)))))))

    (define bits->vector
      (case-lambda
        ((i)
         "A vector of booleans for the bits of an integer, or for a count of them, lowest first."
         (list->vector (bits->list i)))
        ((i count) (list->vector (bits->list i count)))))

    (define (vector->bits booleans)
      "The integer whose bits, lowest first, are the booleans in a vector."
      (assemble 0 (%vector-size 'vector->bits booleans)
                (lambda (index) (vector-ref booleans index))))

    (define (list->bits booleans)
      "The integer whose bits, lowest first, are the booleans in a list."
      (vector->bits (list->vector booleans)))

    (define (bits . booleans)
      "The integer whose bits, lowest first, are the arguments."
      (list->bits booleans))

    (define (bitwise-fold combine initial i)
      "Calls (combine boolean result) on each bit, lowest first, starting with the initial result."
      (let ((count (integer-length i)))
        (let loop ((index 0) (result initial))
          (if (= index count) result (loop (+ index 1) (combine (bit-set? index i) result))))))

    (define (bitwise-for-each procedure i)
      "Calls the procedure on each bit as a boolean, lowest first."
      (for-each procedure (bits->list i)))

    (define (bitwise-unfold stop? mapper successor seed)
      "The integer whose bits, lowest first, are (mapper seed) for each seed until (stop? seed)."
      (let loop ((seed seed) (booleans '()))
        (if (stop? seed)
            (list->bits (reverse booleans))
            (let ((set? (mapper seed)))
              (loop (successor seed) (cons set? booleans))))))

    (define (make-bitwise-generator i)
      "An endless generator of the integer's bits as booleans, lowest first."
      (let ((index -1))
        (lambda ()
          (set! index (+ index 1))
          (bit-set? index i))))))
