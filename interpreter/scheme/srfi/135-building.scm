;;; SRFI 135: making, cutting and joining texts.

(define (check-char who object)
  (unless (char? object) (%fail who "expected a character, got" object)))

(define (characters->text who characters)
  (check-list who characters)
  (for-each (lambda (char) (check-char who char)) characters)
  (wrap (list->string characters)))

(define (text . characters)
  "A text of the characters."
  (characters->text 'text characters))

(define (make-text length char)
  "A text of the character, length times."
  (check-index 'make-text length)
  (check-char 'make-text char)
  (wrap (make-string length char)))

;;; Texts from what a procedure gives. The pieces are collected in a list and joined at the end, so
;;; that a continuation which goes back into the procedure cannot change a text that was returned.

(define (as-piece who object)
  (cond ((char? object) object)
        ((textual? object) (textual-string who object))
        (else (%fail who "expected a character, a text or a string, got" object))))

;; Each piece is a character or a string.
(define (pieces->text pieces)
  (define (size-of piece) (if (char? piece) 1 (string-length piece)))
  (let ((result (make-string (do ((rest pieces (cdr rest))
                                  (size 0 (+ size (size-of (car rest)))))
                                 ((null? rest) size)))))
    (do ((rest pieces (cdr rest))
         (at 0 (+ at (size-of (car rest)))))
        ((null? rest) (wrap result))
      (if (char? (car rest))
          (string-set! result at (car rest))
          (string-copy! result at (car rest))))))

(define (map-indexes who procedure start end)
  (%check-procedure who procedure)
  (do ((index start (+ index 1))
       (pieces '() (cons (as-piece who (procedure index)) pieces)))
      ((= index end) (pieces->text (reverse pieces)))))

(define (text-tabulate procedure length)
  "A text of the procedure's results for each integer from 0 below the length."
  (check-index 'text-tabulate length)
  (map-indexes 'text-tabulate procedure 0 length))

(define-on-textuals (textual-map-index procedure textual) ((textual start end))
  "A text of the characters, texts or strings that the procedure gives for each index."
  (map-indexes 'textual-map-index procedure start end))

(define (textual-map procedure textual . more)
  "A text of the characters, texts or strings that the procedure gives for each position's own."
  (%check-procedure 'textual-map procedure)
  (let ((strings (strings-of 'textual-map (cons textual more))))
    (map-indexes 'textual-map
                 (if (null? more)
                     (lambda (index) (procedure (string-ref (car strings) index)))
                     (lambda (index)
                       (apply procedure (map (lambda (one) (string-ref one index)) strings))))
                 0 (apply min (map string-length strings)))))

;; The pieces, from the final one to the base.
(define (unfold-pieces who stop? element successor seed base make-final)
  (check-procedures who stop? element successor make-final)
  (let loop ((seed seed) (pieces (list (as-piece who base))))
    (if (stop? seed)
        (cons (as-piece who (make-final seed)) pieces)
        (let ((piece (as-piece who (element seed))))
          (loop (successor seed) (cons piece pieces))))))

(define (nothing seed) "")

(define-with-defaults (text-unfold stop? element successor seed (base "") (make-final nothing))
  "The base, then (element seed) for each seed until (stop? seed), then (make-final seed)."
  (pieces->text
   (reverse (unfold-pieces 'text-unfold stop? element successor seed base make-final))))

(define-with-defaults (text-unfold-right stop? element successor seed (base "")
                                         (make-final nothing))
  "As text-unfold, but each piece goes to the left of the one before."
  (pieces->text (unfold-pieces 'text-unfold-right stop? element successor seed base make-final)))

;;; Conversion.

(define-with-defaults (textual->text textual (message "expected a text or a string, got"))
  "The text itself, or a text of the string's characters. For anything else, an error."
  (cond ((is-text? textual) textual)
        ((string? textual) (wrap (string-copy textual)))
        (else (%string-size 'textual->text message)
              (%fail 'textual->text message textual))))

(define-on-textuals (textual->string textual) ((textual start end))
  "A new string of the characters of a text or string."
  (string-copy textual start end))

(define-on-textuals (textual->vector textual) ((textual start end))
  "A new vector of the characters of a text or string."
  (string->vector textual start end))

(define-on-textuals (textual->list textual) ((textual start end))
  "A list of the characters of a text or string."
  (string->list textual start end))

(define-with-defaults (string->text string (start 0) (end (%string-size 'string->text string)))
  "A text of the string's characters."
  (check-range 'string->text start end (%string-size 'string->text string))
  (wrap (string-copy string start end)))

(define-with-range (vector->text vector) (vector start end)
  "A text of the vector's characters."
  (characters->text 'vector->text (vector->list vector start end)))

(define (list-size who items)
  (check-list who items)
  (length items))

(define-with-defaults (list->text characters (start 0) (end (list-size 'list->text characters)))
  "A text of the list's characters."
  (check-range 'list->text start end (list-size 'list->text characters))
  (characters->text 'list->text (vector->list (list->vector characters) start end)))

(define (reverse-list->text characters)
  "A text of the list's characters in reverse order."
  (check-list 'reverse-list->text characters)
  (characters->text 'reverse-list->text (reverse characters)))

;;; Parts.

(define (part who textual start end)
  (let ((string (textual-string who textual)))
    (check-range who start end (string-length string))
    (if (and (is-text? textual) (= (- end start) (string-length string)))
        textual
        (wrap (string-copy string start end)))))

(define (subtext text start end)
  "A text of the text's characters from start to end."
  (text-string 'subtext text)
  (part 'subtext text start end))

(define (subtextual textual start end)
  "A text of the characters of a text or string from start to end."
  (part 'subtextual textual start end))

(define-on-textuals (textual-copy textual) ((textual start end))
  "A new text of the characters of a text or string."
  (wrap (string-copy textual start end)))

(define-syntax define-cut
  (syntax-rules ()
    ((_ (name count size) documentation start end)
     (define (name textual count)
       documentation
       (let ((size (string-length (textual-string 'name textual))))
         (check-range 'name 0 count size)
         (part 'name textual start end))))))

(define-cut (textual-take count size) "A text of the first count characters." 0 count)
(define-cut (textual-drop count size) "A text of all but the first count characters." count size)

(define-cut (textual-take-right count size)
  "A text of the last count characters."
  (- size count) size)

(define-cut (textual-drop-right count size)
  "A text of all but the last count characters."
  0 (- size count))

(define-syntax define-pad
  (syntax-rules ()
    ((_ name pad documentation)
     (define-on-textuals (name textual length (fill #\space)) ((textual start end))
       documentation
       (check-index 'name length)
       (check-char 'name fill)
       (wrap (pad textual length fill start end))))))

(define-pad textual-pad string-pad "A text that is filled or cut on the left to the length.")

(define-pad textual-pad-right string-pad-right
  "A text that is filled or cut on the right to the length.")

(define-on-textuals (textual-reverse textual) ((textual start end))
  "A text of the characters in reverse order."
  (wrap (string-reverse textual start end)))

(define-on-textuals (textual-replicate textual from to) ((textual start end))
  "The characters between from and to of the text repeated without end in both directions."
  (wrap (replicate 'textual-replicate textual from to start end)))

(define-on-textuals (textual-split textual delimiter (grammar 'infix) (limit #f))
  ((textual start end))
  "A list of the texts between delimiters, after at most limit splits. It undoes textual-join."
  (map wrap (split 'textual-split textual (textual-string 'textual-split delimiter)
                   grammar limit start end)))

;;; Joining.

(define (strings-of who textuals)
  (check-list who textuals)
  (map (lambda (textual) (textual-string who textual)) textuals))

(define (textual-append . textuals)
  "A text of the characters of all the texts and strings."
  (pieces->text (strings-of 'textual-append textuals)))

(define (textual-concatenate textuals)
  "A text of the characters of all the texts and strings in a list."
  (pieces->text (strings-of 'textual-concatenate textuals)))

(define-with-defaults (textual-concatenate-reverse
                       textuals (final "")
                       (end (string-length (textual-string 'textual-concatenate-reverse final))))
  "Joins the list's texts and strings in reverse order, and then the final one up to end."
  (pieces->text (reverse (cons (unwrap (part 'textual-concatenate-reverse final 0 end))
                               (strings-of 'textual-concatenate-reverse textuals)))))

(define-with-defaults (textual-join textuals (delimiter " ") (grammar 'infix))
  "Joins the textuals with the delimiter, by the grammar infix, strict-infix, prefix or suffix."
  (check-grammar 'textual-join grammar (null? textuals))
  (wrap (string-join (strings-of 'textual-join textuals) (textual-string 'textual-join delimiter)
                     grammar)))

(define-on-textuals (textual-replace textual insertion from to) ((insertion start end))
  "A text with the insertion in place of the characters between from and to."
  (let ((string (textual-string 'textual-replace textual)))
    (check-range 'textual-replace from to (string-length string))
    (wrap (string-replace string insertion from to start end))))

;;; Case.

(define (textual-upcase textual)
  "A text in upper case, by Unicode's full mapping."
  (wrap (string-upcase (textual-string 'textual-upcase textual))))

(define (textual-downcase textual)
  "A text in lower case, by Unicode's full mapping."
  (wrap (string-downcase (textual-string 'textual-downcase textual))))

(define (textual-foldcase textual)
  "A text after Unicode's full case folding."
  (wrap (string-foldcase (textual-string 'textual-foldcase textual))))

(define (cased? char) (or (char-upper-case? char) (char-lower-case? (char-downcase char))))

;; A word goes on over letters and digits, and over an apostrophe that a letter follows.
(define (end-of-word string start)
  (define (at? index wanted?)
    (and (< index (string-length string)) (wanted? (string-ref string index))))
  (let loop ((index (+ start 1)))
    (if (or (at? index (lambda (char) (or (char-alphabetic? char) (char-numeric? char))))
            (and (at? index (lambda (char) (memv char '(#\' #\x2019))))
                 (at? (+ index 1) char-alphabetic?)))
        (loop (+ index 1))
        index)))

;; The word is put in lower case as a whole, since a final sigma depends on what is before it.
(define (capitalize word)
  (let* ((initial (string-take word 1))
         (title (string (%char-titlecase (string-ref word 0))))
         (upper (string-upcase initial)))
    (string-append (if (and (string=? title initial) (> (string-length upper) 1))
                       (string-titlecase upper)
                       title)
                   (string-drop (string-downcase word) (string-length (string-downcase initial))))))

(define (textual-titlecase textual)
  "A text with the first cased letter of each word in title case, and the others in lower case."
  (let ((string (textual-string 'textual-titlecase textual)))
    (let loop ((index 0) (pieces '()))
      (cond ((= index (string-length string)) (pieces->text (reverse pieces)))
            ((cased? (string-ref string index))
             (let ((end (end-of-word string index)))
               (loop end (cons (capitalize (substring string index end)) pieces))))
            (else (loop (+ index 1) (cons (string-ref string index) pieces)))))))
