;;; Strings.

(check (list (make-string 2 #\λ) (make-string 0) (string) (string #\a #\😀)) => ("λλ" "" "" "a😀"))
(check (list (string-length "a😀b") (string-ref "a😀b" 2)) => (3 #\b))
(check (let ((s (make-string 2 #\a))) (string-set! s 1 #\😀) s) => "a😀")
(check-error (string-ref "abc" 3) "index out of range for a string of length 3")

(check (list (substring "abc" 1 3) (string-copy "abc" 3) (string-copy "abc" 1 1)) => ("bc" "" ""))
(check-error (substring "abc" 2 1) "starts after it ends")
(check-error (substring "abc" 0 4) "end out of range")
(check-error (string-copy "abc" 4) "start out of range")
(check (list (string-append) (string-append "a" "" "λ")) => ("" "aλ"))
(check (list (string->list "abc" 1) (string->list "abc" 0 1) (list->string '(#\a #\λ)))
       => ((#\b #\c) (#\a) "aλ"))
(check-error (list->string '(#\a 1)) "expected a character")
(check (let ((s (string-copy "abcde"))) (string-fill! s #\x 1 3) s) => "axxde")
(check (let ((s (string-copy "abcde"))) (string-copy! s 1 s 0 4) s) => "aabcd")
(check (let ((s (string-copy "abcde"))) (string-copy! s 0 s 1) s) => "bcdee")
(check-error (string-copy! (make-string 2) 1 "ab") "no room for 2 elements")

(check (list (string<? "" "a" "ab" "b") (string<? "a" "a") (string<=? "a" "a") (string>? "λ" "z")
             (string>=? "a" "ab") (string=? "a" "a" "b") (string<? "\xFFFF;" "😀"))
       => (#t #f #t #t #f #f #t))

;; Case maps whole strings, not one character at a time.
(check (map string-upcase '("weiß" "ﬁn" "ŉ" "ǰ" "ΐ" "ᾳ" "ẞİ" ""))
       => ("WEISS" "FIN" "ʼN" "J\x30C;" "Ι\x308;\x301;" "ΑΙ" "ẞİ" ""))
(check (map string-foldcase '("Fuß" "ẞ" "ﬃ" "ΟΔΟΣ" "οδος" "İ"))
       => ("fuss" "ss" "ffi" "οδοσ" "οδοσ" "i\x307;"))
(check (map string-downcase '("ΟΔΟΣ" "ΟΔΟΣ ΟΔΟΣ." "Σ" "ΣΑ" "ΑΣΣ" "ΑΣ'Α" "Α'Σ" "1Σ" "İ" "Weiß"))
       => ("οδος" "οδος οδος." "σ" "σα" "ασς" "ασ'α" "α'ς" "1σ" "i\x307;" "weiß"))
(check (list (string-ci=? "Straße" "STRASSE" "strasse") (string-ci<? "a" "B" "c")
             (string-ci>? "ß" "SS") (string-ci>=? "ß" "SS") (string-ci<=? "b" "A"))
       => (#t #t #f #t #f))

;; ASCII is decoded a word at a time, so the first other character goes at each offset in turn.
(do ((n 0 (+ n 1))) ((= n 18))
  (let* ((text (string-append (make-string n #\a) "λ" (make-string n #\b)))
         (bytes (string->utf8 text)))
    (check (string=? (utf8->string bytes) text) => #t)
    (check (string=? (utf8->string bytes 0 n) (make-string n #\a)) => #t)
    (check-error (utf8->string bytes 0 (+ n 1)) "not UTF-8")))
