;;; The procedures of (tarry common) on strings and characters.

(define-library (tarry common strings)
  (import (tarry internal) (srfi private) (srfi 13) (srfi 14))
  (export string-join string-index string-contains string-null? string-prefix? string-suffix?
          string-reverse string-pad string-pad-right string-trim string-trim-right string-trim-both
          string-take string-drop string-count string-every string-any string-tokenize
          string-filter string-delete char-set char-set-contains? char-set:digit char-set:letter
          char-set:whitespace char-set:upper-case char-set:lower-case
          (rename char-set:letter char-set:alphabetic) (rename char-set:digit char-set:numeric)
          string-concatenate (rename string-trim string-trim-left)
          (rename string-pad string-pad-left)
          (rename string-take string-head) (rename string-drop string-tail)
          (rename string-index-right string-rindex)
          string-split string-search-forward string-search-backward string-search-all substring?
          char->digit digit->char)
  (begin
    ;; (find start) gives the index of the next separator, or #f.
    (define (split-by text find separator-size)
      (let loop ((start 0) (parts '()))
        (let ((end (find start)))
          (if end
              (loop (+ end separator-size) (cons (substring text start end) parts))
              (reverse (cons (substring text start) parts))))))

    (define string-split
      (case-lambda
        ((text)
         "The words of the text, or its parts between each character, set, predicate or string."
         (let drop-empty ((parts (string-split text char-whitespace?)))
           (cond ((null? parts) '())
                 ((string-null? (car parts)) (drop-empty (cdr parts)))
                 (else (cons (car parts) (drop-empty (cdr parts)))))))
        ((text separator)
         (%string-size 'string-split text)
         (cond ((equal? separator "") (map string (string->list text)))
               ((string? separator)
                (split-by text (lambda (start) (string-contains text separator start))
                          (string-length separator)))
               ((or (char? separator) (procedure? separator) (char-set? separator))
                (split-by text (lambda (start) (string-index text separator start)) 1))
               (else (%fail 'string-split "expected a character, set, predicate or string, got"
                            separator))))))

    (define (check-search who pattern text position)
      (%string-size who pattern)
      (check-range who 0 position (%string-size who text)))

    (define string-search-forward
      (case-lambda
        ((pattern text start)
         "The index of the first occurrence of the pattern at or after start, or #f."
         (check-search 'string-search-forward pattern text start)
         (string-contains text pattern start))
        ((pattern text) (string-search-forward pattern text 0))))

    (define (string-search-backward pattern text end)
      "The index after the last occurrence of the pattern that lies before end, or #f."
      (check-search 'string-search-backward pattern text end)
      (let ((distance (string-contains (string-reverse text 0 end) (string-reverse pattern))))
        (and distance (- end distance))))

    (define (string-search-all pattern text)
      "The indices of all the occurrences of the pattern, which may overlap."
      (check-search 'string-search-all pattern text 0)
      ;; The extra character gives the restart vector an entry for what follows a whole match.
      (let ((size (string-length pattern))
            (restarts (make-kmp-restart-vector (string-append pattern " "))))
        (let loop ((i 0) (matched 0) (found '()))
          (cond ((= matched size) (loop i (vector-ref restarts size) (cons (- i size) found)))
                ((= i (string-length text)) (reverse found))
                (else (loop (+ i 1)
                            (kmp-step pattern restarts (string-ref text i) matched char=? 0)
                            found))))))

    (define (substring? pattern text)
      "Whether the pattern occurs in the text."
      (check-search 'substring? pattern text 0)
      (and (string-contains text pattern) #t))

    (define (check-radix who radix)
      (unless (and (exact-integer? radix) (<= 2 radix 36))
        (%fail who "expected a radix from 2 to 36, got" radix)))

    (define char->digit
      (case-lambda
        ((character radix)
         "The value of the character as a digit in the radix, by default 10, or #f."
         (unless (char? character) (%fail 'char->digit "expected a character, got" character))
         (check-radix 'char->digit radix)
         (string->number (string character) radix))
        ((character) (char->digit character 10))))

    (define digit->char
      (case-lambda
        ((digit radix)
         "The character for the digit in the radix, by default 10, or #f if there is none."
         (check-index 'digit->char digit)
         (check-radix 'digit->char radix)
         (and (< digit radix) (string-ref (number->string digit radix) 0)))
        ((digit) (digit->char digit 10))))))
