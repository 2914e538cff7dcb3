;;; R6RS's bytevectors: strings in the encodings of Unicode. Bytes that encode no character become
;;; U+FFFD.

(define-with-defaults (utf8->string bytevector (start 0) (end (size-of 'utf8->string bytevector)))
  "Decodes UTF-8. Bytes that encode no character become U+FFFD."
  (check-range 'utf8->string start end (size-of 'utf8->string bytevector))
  (%decode-utf8 bytevector start end))

(define (encode who string unit-size order)
  (%string-size who string)
  (%encode-units string unit-size (big-endian? who order)))

(define-with-defaults (string->utf16 string (endianness 'big))
  "Encodes a string as UTF-16, by default big-endian, with no byte order mark."
  (encode 'string->utf16 string 2 endianness))

(define-with-defaults (string->utf32 string (endianness 'big))
  "Encodes a string as UTF-32, by default big-endian, with no byte order mark."
  (encode 'string->utf32 string 4 endianness))

(define (decode who bytevector unit-size order mandatory?)
  (let ((size (size-of who bytevector))
        (big? (big-endian? who order)))
    (define (marked? big?)
      (and (not mandatory?)
           (>= size unit-size)
           (= (%integer-ref who #f bytevector 0 big? unit-size) #xFEFF)))
    (cond ((marked? #t) (%decode-units bytevector unit-size unit-size #t))
          ((marked? #f) (%decode-units bytevector unit-size unit-size #f))
          (else (%decode-units bytevector 0 unit-size big?)))))

(define-with-defaults (utf16->string bytevector (endianness 'big) (mandatory? #f))
  "Decodes UTF-16. A byte order mark overrides the endianness, unless that is mandatory."
  (decode 'utf16->string bytevector 2 endianness mandatory?))

(define-with-defaults (utf32->string bytevector (endianness 'big) (mandatory? #f))
  "Decodes UTF-32. A byte order mark overrides the endianness, unless that is mandatory."
  (decode 'utf32->string bytevector 4 endianness mandatory?))
