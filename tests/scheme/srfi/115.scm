(import (scheme base) (srfi 14) (srfi 115) (scheme regex))

(define (found re . arguments)
  (let ((match (apply regexp-search re arguments)))
    (and match (regexp-match->list match))))

(define (spans re . arguments)
  (reverse (apply regexp-fold re
                  (lambda (from match string spans)
                    (cons (cons (regexp-match-submatch-start match 0)
                                (regexp-match-submatch-end match 0))
                          spans))
                  '() arguments)))

(define (positions assertion string) (map car (spans assertion string)))

;;; Regexps and SREs

(define digits (rx (+ ,'numeric)))
(check (list (regexp? digits) (regexp? "a") (eq? digits (regexp digits))) => (#t #f #t))
(check (regexp->sre digits) => (: (+ numeric)))
(check (found `(: ,digits "." ($ ,digits)) "v10.25") => ("10.25" "25"))
(check (char-set->sre (char-set #\a #\b #\c #\x)) => (/ "acxx"))
(check (regexp-matches? (char-set->sre char-set:empty) "a") => #f)
(check (let* ((text (string #\a #\b)) (re (regexp (list '+ text))))
         (string-set! text 0 #\x)
         (list (regexp->sre re) (found re "abab")))
       => ((+ "ab") ("abab")))
(check (map valid-sre? '("" (:) (or) (/ "az" #\0 #\9) (** 2 #f "a") (w/nocase)))
       => (#t #t #t #t #t #t))
(check (map valid-sre? '(() 1 nothing (/ "a") (/ "za") (~ "ab") (= -1 "a") (** 2 1 "a") (-> "a")
                         (-) ("a" "b") (: . "a") (backref 1) (= 1000 (= 1000 "a")) (=) (** 1)))
       => (#f #f #f #f #f #f #f #f #f #f #f #f #f #f #f #f))
(check (cond-expand ((and regexp-unicode regexp-non-greedy
                          (not regexp-backrefs) (not regexp-look-around))
                     #t)
                    (else #f))
       => #t)

;;; Which match wins

(check (found '(or "a" "ab" "abc") "xabcd") => ("abc"))
(check (found '(or "bcd" "ab") "abcd") => ("ab"))
(check (found '(or "abcd" "b") "abcd") => ("abcd"))
(check (found '(: "<" (*? any) ">") "<a><b>") => ("<a>"))
(check (found '(: ($ (**? 1 3 "a")) ($ (?? "a")) ($ (* "a"))) "aaa") => ("aaa" "a" "" "aa"))
(check (regexp-match->list (regexp-matches '($ (*? any)) "abc")) => ("abc" "abc"))
(check (found '(* ($ (* "a"))) "b") => ("" ""))
(check (found '(+ (or ($ "a") ($ "b") ($ "c"))) "ab") => ("ab" "a" "b" #f))
(check (map (lambda (n) (regexp-matches? '(** 2 3 "a") (make-string n #\a))) '(1 2 3 4))
       => (#f #t #t #f))
(check (map (lambda (n) (regexp-matches? '(>= 2 "a") (make-string n #\a))) '(1 2 5)) => (#f #t #t))
(check (regexp-matches? '(= 1001 "a") (make-string 1001 #\a)) => #t)
(check (found '(: (= 0 ($ "a")) "b") "ab") => ("b" #f))

;;; Submatches, whose indexes count characters

(define setting (regexp-search '(: (-> key (+ alpha)) "=" (or (-> value num) (-> value alpha)))
                               "😀 λx=é" 1))
(check (regexp-match-count setting) => 3)
(check (regexp-match->list setting) => ("λx=é" "λx" #f "é"))
(check (regexp-match-submatch setting 'value) => "é")
(check (list (regexp-match-submatch-start setting 'key) (regexp-match-submatch-end setting 'key)
             (regexp-match-submatch-start setting 2))
       => (2 4 #f))
(check (found '(: (w/nocapture ($ "a") (-> b "b")) ($ "c")) "abc") => ("abc" "c"))

;;; Sets and case

(check (regexp-extract '(+ (- alpha ("aeiou"))) "strλeam") => ("strλ" "m"))
(check (regexp-extract '(+ (& lower (~ (/ "am")))) "amnzA") => ("nz"))
(check (regexp-extract `(+ ,char-set:upper-case) "aBΓd") => ("BΓ"))
(check (regexp-extract '(w/ascii (+ (~ "a"))) "abλc") => ("b" "c"))
(check (regexp-extract '(+ nonl) "a\rb\nc") => ("a" "b" "c"))
(check (regexp-extract 'control "a\t\xAD;\x2028;\xE000;") => ("\t" "\xAD;" "\xE000;"))
(check (regexp-extract '(w/ascii (+ symbol)) "a$+€!") => ("$+"))
(check (regexp-extract '(w/nocase "σ") "Σσςs") => ("Σ" "σ" "ς"))
(check (regexp-extract '(w/nocase "k") "kK\x212A;") => ("k" "K" "\x212A;"))
(check (regexp-extract '(w/ascii (w/nocase (or "k" "é"))) "kK\x212A;éÉ") => ("k" "K" "é"))
(check (regexp-extract '(w/nocase (~ ("Ab"))) "aAbBc") => ("c"))
(check (found '(w/nocase "a" (w/case "b")) "ABAb") => ("Ab"))

;;; Boundaries

(check (positions 'bol "a\r\nb\rc\n") => (0 3 5 7))
(check (positions 'eol "a\r\nb\rc\n") => (1 4 6 7))
(check (positions 'bow "né _1") => (0 3))
(check (positions 'eow "né _1") => (2 5))
(check (positions 'nwb "né _1") => (1 4))
(check (positions '(w/ascii eow) "né _1") => (1 5))
(check (regexp-extract 'word "Où est-il?") => ("Où" "est" "il"))
(check (regexp-extract '(word+ (/ "az")) "ab aB c") => ("ab" "c"))
(check (found '(: bos bow ($ any) eow eos) "abc" 1 2) => ("b" "b"))
(check (regexp-extract '(: bos any) "abc") => ("a"))
(check (map string-length
            (regexp-extract 'grapheme "e\x301;\r\n🇫🇷🇩🇪🇮👩\x200D;🔬\x1112;\x1161;\x11AB;"))
       => (2 2 2 2 1 3 3))
(check (positions '(: bog any) "🇫🇷🇩🇪e\x301;") => (0 2 4))
(check (positions 'eog "🇫🇷🇩🇪e\x301;") => (2 4 6))

;;; Every match

(check (spans '(* "x") "axb") => ((0 . 0) (1 . 2) (2 . 2) (3 . 3)))
(check (spans '(?? "a") "a") => ((0 . 0) (0 . 1) (1 . 1)))
(check (spans '(or (: (* "a") "b") "a") "aacaab") => ((0 . 1) (1 . 2) (3 . 6)))
(check (regexp-fold "b" (lambda (from match string seed) (cons from seed)) '() "abcbd"
                    (lambda (from match string seed) (list from match seed)) 1)
       => (4 #f (2 1)))
(check (regexp-split '(* ",") ",a,,b,") => ("" "a" "b" ""))
(check (regexp-split "," "a,b,c" 1 4) => ("" "b" ""))
(check (regexp-split "," "") => (""))
(check (regexp-partition digits "1a22") => ("" "1" "a" "22"))
(check (regexp-partition digits "") => (""))
(check (regexp-replace digits "1 2 3" "x" 1 #f 1) => " 2 x")
(check (regexp-replace digits "1 2" "x" 0 #f 2) => "1 2")
(check (regexp-replace "b" "abc" '(post 0 pre)) => "acbac")
(check (regexp-replace-all '(: (-> a alpha) (? ($ num))) "a1 b" '(2 a)) => "1a b")
(check (regexp-replace-all 'eol "a\nb" ";") => "a;\nb;")
(check (regexp-replace-all digits "1 22" (lambda (match) (make-string 2 #\x))) => "xx xx")

;; A fold may be resumed, since the state of a search is in its match.
(check (let ((again #f) (results '()))
         (let ((result (regexp-fold 'any
                                    (lambda (from match string seed)
                                      (when (= from 1) (call/cc (lambda (k) (set! again k))))
                                      (cons (regexp-match-submatch match 0) seed))
                                    '() "abc")))
           (set! results (cons result results))
           (if (null? (cdr results)) (again #f) results)))
       => (("c" "b" "a") ("c" "b" "a")))

;;; Errors

(check-error (regexp '(: "a" (backref 1))) "regexp: back-references are not supported")
(check-error (regexp-search '(look-ahead "a") "a") "regexp-search: look-around is not supported")
(check-error (regexp '(~ "ab")) "expected a set of characters, got \"ab\"")
(check-error (regexp '(many "a")) "unknown operator in a regular expression: many")
(check-error (regexp '(= 100000000000000000000 (:))) "the pattern is too large")
(check-error (regexp-split "a" 'b) "regexp-split: expected a string")
(check-error (regexp-matches "a" "a" 0 2) "regexp-matches: expected 0 <= start <= end <= 1")
(check-error (regexp-match-submatch setting 4) "no such submatch: 4")
(check-error (regexp-match-submatch #f 0) "regexp-match-submatch: expected a match, got #f")
(check-error (regexp-replace "a" "b" 'name) "regexp-replace: the pattern has no such submatch")
(check-error (regexp-replace-all "a" "a" values) "expected the procedure to return a string")

(check (list (regexp-matches? '(|\|| "ab" "c") "c") (regexp-matches? '(~ (|\|| #\a #\b)) "b"))
       => (#t #f))
