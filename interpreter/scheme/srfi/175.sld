;;; SRFI 175: ASCII characters. Wherever a character is expected, its code will do.

(define-library (srfi 175)
  (import (tarry internal))
  (export ascii-codepoint? ascii-bytevector? ascii-char? ascii-string? ascii-control?
          ascii-non-control? ascii-space-or-tab? ascii-other-graphic? ascii-alphanumeric?
          ascii-alphabetic? ascii-numeric? ascii-whitespace? ascii-upper-case? ascii-lower-case?
          ascii-ci=? ascii-ci<? ascii-ci>? ascii-ci<=? ascii-ci>=? ascii-string-ci=?
          ascii-string-ci<? ascii-string-ci>? ascii-string-ci<=? ascii-string-ci>=?
          ascii-upcase ascii-downcase ascii-control->graphic ascii-graphic->control
          ascii-mirror-bracket ascii-nth-digit ascii-nth-upper-case ascii-nth-lower-case
          ascii-digit-value ascii-upper-case-value ascii-lower-case-value)
  (begin
    (define (code-of who char)
      (cond ((char? char) (char->integer char))
            ((exact-integer? char) char)
            (else (%fail who "expected a character or its code, got" char))))

    (define (checked-integer who object)
      (if (exact-integer? object) object (%fail who "expected an exact integer, got" object)))

    (define (between? first last code) (<= (char->integer first) code (char->integer last)))
    (define (upper? code) (between? #\A #\Z code))
    (define (lower? code) (between? #\a #\z code))
    (define (digit? code) (between? #\0 #\9 code))
    (define (alphanumeric? code) (or (upper? code) (lower? code) (digit? code)))
    (define (control? code) (or (<= 0 code #x1f) (= code #x7f)))
    (define (fold-case code) (if (upper? code) (+ code #x20) code))

    ;;; Predicates.

    (define (ascii-codepoint? object)
      "Whether the object is an exact integer from 0 to 127."
      (and (exact-integer? object) (<= 0 object #x7f)))

    (define (ascii-char? object)
      "Whether the object is an ASCII character."
      (and (char? object) (char<=? object #\delete)))

    (define (all? holds? ref sequence size)
      (let loop ((index 0))
        (or (= index size) (and (holds? (ref sequence index)) (loop (+ index 1))))))

    (define (ascii-bytevector? object)
      "Whether the object is a bytevector of ASCII codes."
      (and (bytevector? object)
           (all? ascii-codepoint? bytevector-u8-ref object (bytevector-length object))))

    (define (ascii-string? object)
      "Whether the object is a string of ASCII characters."
      (and (string? object) (all? ascii-char? string-ref object (string-length object))))

    (define-syntax define-classes
      (syntax-rules ()
        ((_ code (name documentation test) ...)
         (begin (define (name char) documentation (let ((code (code-of 'name char))) test)) ...))))

    (define-classes code
      (ascii-control? "Whether the character is an ASCII control character." (control? code))
      (ascii-non-control? "Whether the character is ASCII, and visible or a space."
                          (between? #\space #\~ code))
      (ascii-space-or-tab? "Whether the character is a space or a tab."
                           (or (= code #x20) (= code #x09)))
      (ascii-whitespace? "Whether the character is ASCII white space."
                         (or (= code #x20) (between? #\tab #\return code)))
      (ascii-other-graphic? "Whether the character is ASCII punctuation or an ASCII symbol."
                            (and (between? #\! #\~ code) (not (alphanumeric? code))))
      (ascii-alphanumeric? "Whether the character is an ASCII letter or digit."
                           (alphanumeric? code))
      (ascii-alphabetic? "Whether the character is an ASCII letter." (lower? (fold-case code)))
      (ascii-numeric? "Whether the character is an ASCII digit." (digit? code))
      (ascii-upper-case? "Whether the character is from A to Z." (upper? code))
      (ascii-lower-case? "Whether the character is from a to z." (lower? code)))

    ;;; Comparisons that ignore the case of ASCII letters.

    ;; Negative, zero or positive, as the first is before, the same as or after the second.
    (define (compare-chars who a b) (- (fold-case (code-of who a)) (fold-case (code-of who b))))

    (define (compare-strings who a b)
      (let ((common (min (%string-size who a) (%string-size who b))))
        (let loop ((index 0))
          (if (= index common)
              (- (string-length a) (string-length b))
              (let ((order (compare-chars who (string-ref a index) (string-ref b index))))
                (if (zero? order) (loop (+ index 1)) order))))))

    (define-syntax define-comparisons
      (syntax-rules ()
        ((_ compare documentation (name related?) ...)
         (begin (define (name a b) documentation (related? (compare 'name a b) 0)) ...))))

    (define-comparisons compare-chars
      "Compares two characters as its name says, with ASCII letters in lower case."
      (ascii-ci=? =) (ascii-ci<? <) (ascii-ci>? >) (ascii-ci<=? <=) (ascii-ci>=? >=))

    (define-comparisons compare-strings
      "Compares two strings as its name says, with ASCII letters in lower case."
      (ascii-string-ci=? =) (ascii-string-ci<? <) (ascii-string-ci>? >) (ascii-string-ci<=? <=)
      (ascii-string-ci>=? >=))

    ;;; Conversions. Each gives a character for a character, and a code for a code.

    (define-syntax define-conversions
      (syntax-rules ()
        ((_ code (name documentation result) ...)
         (begin (define (name char)
                  documentation
                  (let* ((code (code-of 'name char)) (new result))
                    (if (and new (char? char)) (integer->char new) new)))
                ...))))

    (define-conversions code
      (ascii-upcase "The character, in upper case if it is an ASCII letter."
                    (if (lower? code) (- code #x20) code))
      (ascii-downcase "The character, in lower case if it is an ASCII letter." (fold-case code))
      (ascii-control->graphic "The character that follows ^ to name a control character, or #f."
                              (and (control? code) (modulo (+ code #x40) #x80)))
      (ascii-graphic->control "The control character that ^ and this character name, or #f."
                              (and (between? #\? #\_ code) (modulo (- code #x40) #x80)))
      (ascii-mirror-bracket "The other bracket of the pair (), [], {} or <>, or #f."
                            (case code
                              ((#x28) #x29)
                              ((#x29) #x28)
                              ((#x3c #x5b #x7b) (+ code 2))
                              ((#x3e #x5d #x7d) (- code 2))
                              (else #f))))

    ;;; Digits and letters by number.

    (define (after first distance) (integer->char (+ (char->integer first) distance)))

    (define (ascii-nth-digit n)
      "The digit with the value, or #f."
      (and (exact-integer? n) (<= 0 n 9) (after #\0 n)))

    (define (ascii-nth-upper-case n)
      "The capital letter at the position, counting from 0 and modulo 26."
      (after #\A (modulo (checked-integer 'ascii-nth-upper-case n) 26)))

    (define (ascii-nth-lower-case n)
      "The small letter at the position, counting from 0 and modulo 26."
      (after #\a (modulo (checked-integer 'ascii-nth-lower-case n) 26)))

    (define (position who first count char offset limit)
      (let ((distance (- (code-of who char) (char->integer first))))
        (checked-integer who offset)
        (and (< -1 distance (min count (checked-integer who limit))) (+ offset distance))))

    (define (ascii-digit-value char limit)
      "The value of an ASCII digit, if that is below the limit. Otherwise #f."
      (position 'ascii-digit-value #\0 10 char 0 limit))

    (define (ascii-upper-case-value char offset limit)
      "The offset plus a capital letter's distance from A, if that is below the limit. Or #f."
      (position 'ascii-upper-case-value #\A 26 char offset limit))

    (define (ascii-lower-case-value char offset limit)
      "The offset plus a small letter's distance from a, if that is below the limit. Or #f."
      (position 'ascii-lower-case-value #\a 26 char offset limit))))
