;;; Compiled regular expressions, which use every operation and assertion of regexp/program.h.

(import (srfi 115))

(define (at assertion) (regexp `(: ,assertion any)))
(define anchors (map at '(bos bol eol bow eow nwb bog eog)))
(define ascii-anchors (map (lambda (name) (at `(w/ascii ,name))) '(bow eow nwb)))
(define at-end (regexp '(: any eos)))
(define grapheme (regexp 'grapheme))
(define fields (regexp '(: (-> key (+ alpha)) "=" ($ (or (+ num) "none")))))
(define shortest (regexp '(: "<" (*? any) ">")))
(define found (regexp-search fields "x, size=12"))

'ready
