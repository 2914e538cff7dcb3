;;; SRFI 13: making, cutting, joining and changing strings.

(define (string-tabulate procedure length)
  "A string whose character at each index is the procedure's result for that index."
  (%check-procedure 'string-tabulate procedure)
  (check-index 'string-tabulate length)
  (let ((result (make-string length)))
    (do ((index 0 (+ index 1)))
        ((= index length) result)
      (string-set! result index (procedure index)))))

(define (reverse-list->string characters)
  "A string of the list's characters in reverse order."
  (list->string (reverse characters)))

(define (check-strings who strings)
  (unless (list? strings)
    (%fail who "expected a list, got" strings))
  (for-each (lambda (string) (%string-size who string)) strings))

(define (concatenate strings)
  (let ((result (make-string (do ((rest strings (cdr rest))
                                  (size 0 (+ size (string-length (car rest)))))
                                 ((null? rest) size)))))
    (do ((rest strings (cdr rest))
         (at 0 (+ at (string-length (car rest)))))
        ((null? rest) result)
      (string-copy! result at (car rest)))))

(define (string-concatenate strings)
  "A new string of the characters of all the strings in the list."
  (check-strings 'string-concatenate strings)
  (concatenate strings))

(define-with-defaults (string-concatenate-reverse
                       strings (final "") (end (%string-size 'string-concatenate-reverse final)))
  "Joins the list's strings in reverse order, and then the final string up to end."
  (check-strings 'string-concatenate-reverse strings)
  (check-substring 'string-concatenate-reverse final 0 end)
  (concatenate (reverse (cons (string-copy final 0 end) strings))))

(define-with-defaults (string-join strings (delimiter " ") (grammar 'infix))
  "Joins the strings with the delimiter, by the grammar infix, strict-infix, prefix or suffix."
  (check-strings 'string-join strings)
  (%string-size 'string-join delimiter)
  (let ((prefixed (do ((rest (reverse strings) (cdr rest))
                       (parts '() (cons delimiter (cons (car rest) parts))))
                      ((null? rest) parts))))
    (cond ((not (memq grammar '(infix strict-infix prefix suffix)))
           (%fail 'string-join "expected infix, strict-infix, prefix or suffix, got" grammar))
          ((and (null? strings) (eq? grammar 'strict-infix))
           (%fail 'string-join "strict-infix cannot join an empty list"))
          ((or (null? strings) (eq? grammar 'prefix)) (concatenate prefixed))
          ((eq? grammar 'suffix) (concatenate (append (cdr prefixed) (list delimiter))))
          (else (concatenate (cdr prefixed))))))

;; The length of what is left of the string without `count` characters.
(define (remainder-length who string count)
  (check-substring who string 0 count)
  (- (string-length string) count))

(define (string-take string count)
  "The first count characters."
  (check-substring 'string-take string 0 count)
  (string-copy string 0 count))

(define (string-drop string count)
  "All but the first count characters."
  (check-substring 'string-drop string 0 count)
  (string-copy string count))

(define (string-take-right string count)
  "The last count characters."
  (string-copy string (remainder-length 'string-take-right string count)))

(define (string-drop-right string count)
  "All but the last count characters."
  (string-copy string 0 (remainder-length 'string-drop-right string count)))

(define-on-range (string-pad string length (fill #\space)) ((string start end))
  "The string, filled or cut on the left to the given length."
  (check-index 'string-pad length)
  (let ((result (make-string length fill))
        (kept (min length (- end start))))
    (string-copy! result (- length kept) string (- end kept) end)
    result))

(define-on-range (string-pad-right string length (fill #\space)) ((string start end))
  "The string, filled or cut on the right to the given length."
  (check-index 'string-pad-right length)
  (let ((result (make-string length fill)))
    (string-copy! result 0 string start (min end (+ start length)))
    result))

(define-on-range (string-map! procedure string) ((string start end))
  "Replaces each character by the procedure's result for it."
  (%check-procedure 'string-map! procedure)
  (do ((index start (+ index 1)))
      ((= index end))
    (string-set! string index (procedure (string-ref string index)))))

(define-on-range (string-upcase! string) ((string start end))
  "Replaces each character by its upper case."
  (string-map! char-upcase string start end))

(define-on-range (string-downcase! string) ((string start end))
  "Replaces each character by its lower case."
  (string-map! char-downcase string start end))

(define-on-range (string-titlecase! string) ((string start end))
  "Puts the first of each run of cased characters in title case, and the others in lower case."
  (let loop ((index start) (in-word? #f))
    (when (< index end)
      (let ((char (string-ref string index)))
        (string-set! string index (if in-word? (char-downcase char) (%char-titlecase char)))
        (loop (+ index 1) (or (char-upper-case? char) (char-lower-case? (char-downcase char))))))))

(define-on-range (string-titlecase string) ((string start end))
  "As string-titlecase!, on a copy."
  (let ((result (string-copy string start end)))
    (string-titlecase! result)
    result))

(define-on-range (string-reverse! string) ((string start end))
  "Reverses the characters in place."
  (do ((left start (+ left 1))
       (right (- end 1) (- right 1)))
      ((>= left right))
    (let ((char (string-ref string left)))
      (string-set! string left (string-ref string right))
      (string-set! string right char))))

(define-on-range (string-reverse string) ((string start end))
  "A new string of the characters in reverse order."
  (let ((result (string-copy string start end)))
    (string-reverse! result)
    result))

(define-on-range (string-fold combine seed string) ((string start end))
  "Folds (combine char seed) over the characters from first to last."
  (%check-procedure 'string-fold combine)
  (do ((index start (+ index 1))
       (seed seed (combine (string-ref string index) seed)))
      ((= index end) seed)))

(define-on-range (string-fold-right combine seed string) ((string start end))
  "Folds (combine char seed) over the characters from last to first."
  (%check-procedure 'string-fold-right combine)
  (do ((index (- end 1) (- index 1))
       (seed seed (combine (string-ref string index) seed)))
      ((< index start) seed)))

;; Calls (finish characters seed) with the characters, last first, and the final seed.
(define (unfold stop? mapper successor seed finish)
  (let loop ((seed seed) (characters '()))
    (if (stop? seed)
        (finish characters seed)
        (let ((char (mapper seed)))
          (loop (successor seed) (cons char characters))))))

(define (nothing seed) "")

(define-with-defaults (string-unfold stop? mapper successor seed (base "") (make-final nothing))
  "The base, then (mapper seed) for each seed until (stop? seed), then (make-final seed)."
  (unfold stop? mapper successor seed
          (lambda (characters seed)
            (string-append base (reverse-list->string characters) (make-final seed)))))

(define-with-defaults (string-unfold-right stop? mapper successor seed (base "")
                                           (make-final nothing))
  "As string-unfold, building the string from right to left."
  (unfold stop? mapper successor seed
          (lambda (characters seed)
            (string-append (make-final seed) (list->string characters) base))))

(define-on-range (string-for-each-index procedure string) ((string start end))
  "Calls the procedure on each index, in order."
  (%check-procedure 'string-for-each-index procedure)
  (do ((index start (+ index 1)))
      ((= index end))
    (procedure index)))

(define (replicate who string from to start end)
  (unless (exact-integer? from)
    (%fail who "expected an exact integer, got" from))
  (let* ((period (- end start))
         (to (or to (+ from period))))
    (unless (and (exact-integer? to) (<= from to))
      (%fail who "expected an exact integer that is not below from, got" to))
    (when (and (= period 0) (< from to))
      (%fail who "cannot repeat an empty range"))
    (string-tabulate (lambda (index) (string-ref string (+ start (modulo (+ from index) period))))
                     (- to from))))

(define-on-range (xsubstring string from (to #f)) ((string start end))
  "The characters between from and to of the string repeated without end in both directions."
  (replicate 'xsubstring string from to start end))

(define-on-range (string-xcopy! target at string from (to #f)) ((string start end))
  "Stores what xsubstring would give in the target, beginning at an index."
  (string-copy! target at (replicate 'string-xcopy! string from to start end)))

(define-on-range (string-replace string insertion from to) ((insertion start end))
  "A copy of the string with the insertion in place of the characters between from and to."
  (check-substring 'string-replace string from to)
  (string-append (string-copy string 0 from) (string-copy insertion start end)
                 (string-copy string to)))
