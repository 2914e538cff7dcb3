;;; Characters and symbols, over all of Unicode.

(define (members property string)
  (let loop ((rest (reverse (string->list string))) (found '()))
    (cond ((null? rest) (list->string found))
          (else (loop (cdr rest) (if (property (car rest)) (cons (car rest) found) found))))))

(check (map char->integer '(#\a #\λ #\x10FFFF)) => (97 955 1114111))
(check (map integer->char '(0 #xD7FF #xE000)) => (#\null #\xD7FF #\xE000))
(check-error (integer->char #xD800) "Unicode scalar value")
(check-error (integer->char #xDFFF) "Unicode scalar value")
(check-error (integer->char #x110000) "Unicode scalar value")

(check (members char-alphabetic? "aZ1_ λ中Ⅳ\x93E;\x301;\x94D;€") => "aZλ中Ⅳ\x93E;")
(check (members char-numeric? "a1٣²½Ⅳ") => "1٣")
(check (members char-whitespace? "a \t\n\xB;\x1C;\x85;\xA0;\x200B;\x2028;\x3000;")
       => " \t\n\xB;\x85;\xA0;\x2028;\x3000;")
(check (members char-upper-case? "aAΛλǅⅣ1") => "AΛⅣ")
(check (members char-lower-case? "aAΛλǅßª1") => "aλßª")
(check (map digit-value '(#\0 #\9 #\x664 #\xAE6 #\x1D7D7 #\x1D7D8 #\a #\²)) => (0 9 4 0 9 0 #f #f))

(check (map char-upcase '(#\a #\λ #\ß #\ÿ #\1)) => (#\A #\Λ #\ß #\Ÿ #\1))
(check (map char-downcase '(#\A #\Σ #\ẞ #\1)) => (#\a #\σ #\ß #\1))
(check (map char-foldcase '(#\A #\ς #\ẞ #\ſ #\İ)) => (#\a #\σ #\ß #\s #\İ))

(check (list (char<? #\a #\b #\c) (char<? #\a #\b #\b) (char<=? #\a #\b #\b) (char>? #\λ #\z)
             (char>=? #\a #\b) (char=? #\a #\a #\a) (char=? #\a #\a #\A))
       => (#t #f #t #t #f #t #f))
(check (list (char-ci=? #\Σ #\σ #\ς) (char-ci<? #\a #\B #\c) (char-ci>? #\a #\B)
             (char-ci<=? #\A #\a) (char-ci>=? #\a #\B))
       => (#t #t #f #t #f))
(check-error (char<? #\b #\a 1) "char<?")

(check (map symbol->string (list 'a (string->symbol "") (string->symbol "λ \x0;😀")))
       => ("a" "" "λ \x0;😀"))
(check (list (symbol=? 'a 'a 'a) (symbol=? 'a 'a 'A)) => (#t #f))
(check (let* ((name (string #\a)) (symbol (string->symbol name))) (string-set! name 0 #\b) symbol)
       => a)
(check (begin (string-set! (symbol->string 'car) 0 #\b) (symbol->string 'car)) => "car")
