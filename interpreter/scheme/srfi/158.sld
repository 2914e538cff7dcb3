;;; SRFI 158: generators and accumulators.
;;;
;;; A generator is a procedure of no arguments that gives its next item, or an end-of-file object
;;; from then on. An accumulator takes items, and gives its result for an end-of-file object.

(define-library (srfi 158)
  (import (scheme base)
          (scheme case-lambda)
          (only (srfi private) check-index check-range)
          (only (tarry internal) %fail %check-procedure %vector-size %string-size))
  (export generator circular-generator make-iota-generator make-range-generator
          make-coroutine-generator list->generator vector->generator reverse-vector->generator
          string->generator bytevector->generator make-for-each-generator make-unfold-generator
          gcons* gappend gflatten ggroup gmerge gmap gcombine gfilter gremove gstate-filter
          gtake gdrop gtake-while gdrop-while gdelete gdelete-neighbor-dups gindex gselect
          generator->list generator->reverse-list generator->vector generator->vector!
          generator->string generator-fold generator-for-each generator-map->list generator-find
          generator-count generator-any generator-every generator-unfold
          make-accumulator count-accumulator list-accumulator reverse-list-accumulator
          vector-accumulator reverse-vector-accumulator vector-accumulator! string-accumulator
          bytevector-accumulator bytevector-accumulator! sum-accumulator product-accumulator)
  (include "optional-arguments.scm" "158-generators.scm" "158-consumers.scm"))
