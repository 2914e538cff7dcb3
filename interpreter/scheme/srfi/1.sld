;;; SRFI 1: the list library. A procedure that may reuse its argument's pairs does so where that
;;; saves work, and is otherwise its pure namesake.

(define-library (srfi 1)
  (import (tarry internal) (srfi private))
  (export
   ;; The same bindings as in (scheme base) and (scheme cxr).
   cons list make-list list-copy pair? null? car cdr set-car! set-cdr! list-ref length append
   reverse map for-each member memq memv assoc assq assv
   caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr
   caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
   cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr

   xcons cons* list-tabulate circular-list iota
   proper-list? circular-list? dotted-list? not-pair? null-list? list=
   first second third fourth fifth sixth seventh eighth ninth tenth car+cdr
   take drop take-right drop-right take! drop-right! split-at split-at! last last-pair
   length+ concatenate append! concatenate! reverse! append-reverse append-reverse!
   zip unzip1 unzip2 unzip3 unzip4 unzip5

   count fold fold-right pair-fold pair-fold-right reduce reduce-right unfold unfold-right
   append-map append-map! map! map-in-order pair-for-each filter-map any every list-index

   filter partition remove filter! partition! remove! find find-tail
   take-while drop-while take-while! span break span! break!
   delete delete! delete-duplicates delete-duplicates!
   alist-cons alist-copy alist-delete alist-delete!

   lset<= lset= lset-adjoin lset-union lset-union! lset-intersection lset-intersection!
   lset-difference lset-difference! lset-xor lset-xor!
   lset-diff+intersection lset-diff+intersection!)
  (include "1-structure.scm" "1-traversal.scm" "1-selection.scm"))
