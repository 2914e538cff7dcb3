;;; SRFI 152: a reduced string library. Each name that means the same as in R7RS, SRFI 13 or SRFI
;;; 130 is that binding.

(define-library (srfi 152)
  (import (except (scheme base) string-map)
          (scheme char)
          (only (tarry internal) %fail %check-procedure %string-size)
          (only (srfi private) check-index check-range)
          (srfi collections-private)
          (srfi strings-private)
          (except (srfi 13) string-map string-tabulate string-unfold string-unfold-right)
          (only (srfi 130) string-contains-right string-replicate string-split string-remove))
  (export string? make-string string string->vector string->list vector->string list->string
          string-length string-ref substring string-copy string=? string<? string>? string<=?
          string>=? string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=? string-append
          string-for-each read-string write-string string-set! string-fill! string-copy!
          ;; SRFIs 13 and 130
          string-null? string-every string-any reverse-list->string string-take string-take-right
          string-drop string-drop-right string-pad string-pad-right string-trim string-trim-right
          string-trim-both string-replace string-prefix-length string-suffix-length string-prefix?
          string-suffix? string-index string-index-right string-skip string-skip-right
          string-contains string-contains-right string-concatenate string-concatenate-reverse
          string-join string-fold string-fold-right string-count string-filter string-remove
          string-replicate string-split
          ;; Below
          string-tabulate string-unfold string-unfold-right string-map string-take-while
          string-take-while-right string-drop-while string-drop-while-right string-span string-break
          string-segment)
  (begin
    (define (as-string who object)
      (%string-size who object)
      object)

    ;;; Strings from what a procedure gives, which may be characters or strings.

    (define (as-piece who object)
      (cond ((char? object) (string object))
            ((string? object) object)
            (else (%fail who "expected a character or a string, got" object))))

    (define (tabulate who procedure length)
      (do ((index 0 (+ index 1))
           (pieces '() (cons (as-piece who (procedure index)) pieces)))
          ((= index length) (string-concatenate-reverse pieces))))

    (define (string-tabulate procedure length)
      "A string of the characters or strings that the procedure gives for each index."
      (%check-procedure 'string-tabulate procedure)
      (check-index 'string-tabulate length)
      (tabulate 'string-tabulate procedure length))

    (define (string-map procedure string . more)
      "A string of the characters or strings that the procedure gives for each position's own."
      (%check-procedure 'string-map procedure)
      (let ((strings (cons string more)))
        (tabulate 'string-map
                  (lambda (index)
                    (apply procedure (map (lambda (one) (string-ref one index)) strings)))
                  (apply min (map (lambda (one) (%string-size 'string-map one)) strings)))))

    ;; The pieces, from the final one to the base.
    (define (unfold-pieces who stop? element successor seed base make-final)
      (check-procedures who stop? element successor make-final)
      (let loop ((seed seed) (pieces (list (as-piece who base))))
        (if (stop? seed)
            (cons (as-piece who (make-final seed)) pieces)
            (let ((piece (as-piece who (element seed))))
              (loop (successor seed) (cons piece pieces))))))

    (define (nothing seed) "")

    (define-with-defaults (string-unfold stop? element successor seed (base "") (final nothing))
      "The base, then (element seed) for each seed until (stop? seed), then (final seed)."
      (string-concatenate-reverse
       (unfold-pieces 'string-unfold stop? element successor seed base final)))

    (define-with-defaults (string-unfold-right stop? element successor seed (base "")
                                               (final nothing))
      "As string-unfold, but each piece goes to the left of the one before."
      (string-concatenate
       (unfold-pieces 'string-unfold-right stop? element successor seed base final)))

    ;;; Parts of strings.

    (define (run-end who string holds? start end)
      (or (string-skip string (as-predicate who holds?) start end) end))

    (define (run-start who string holds? start end)
      (let ((other (string-skip-right string (as-predicate who holds?) start end)))
        (if other (+ other 1) start)))

    (define (cut-at index string start end)
      (values (substring string start index) (substring string index end)))

    (define-on-ranges as-string (string-take-while string holds?) ((string start end))
      "The longest prefix whose characters all satisfy the predicate."
      (substring string start (run-end 'string-take-while string holds? start end)))

    (define-on-ranges as-string (string-drop-while string holds?) ((string start end))
      "What follows the longest prefix whose characters all satisfy the predicate."
      (substring string (run-end 'string-drop-while string holds? start end) end))

    (define-on-ranges as-string (string-take-while-right string holds?) ((string start end))
      "The longest suffix whose characters all satisfy the predicate."
      (substring string (run-start 'string-take-while-right string holds? start end) end))

    (define-on-ranges as-string (string-drop-while-right string holds?) ((string start end))
      "What precedes the longest suffix whose characters all satisfy the predicate."
      (substring string start (run-start 'string-drop-while-right string holds? start end)))

    (define-on-ranges as-string (string-span string holds?) ((string start end))
      "Two values: those of string-take-while and string-drop-while."
      (cut-at (run-end 'string-span string holds? start end) string start end))

    (define-on-ranges as-string (string-break string found?) ((string start end))
      "Two strings: what precedes the first character that satisfies the predicate, and the rest."
      (cut-at (or (string-index string (as-predicate 'string-break found?) start end) end)
              string start end))

    (define (string-segment string length)
      "A list of the consecutive parts of the string that have the length. The last may be shorter."
      (unless (and (exact-integer? length) (positive? length))
        (%fail 'string-segment "expected a positive exact integer, got" length))
      (let ((size (%string-size 'string-segment string)))
        (do ((start 0 (+ start length))
             (parts '() (cons (substring string start (min size (+ start length))) parts)))
            ((>= start size) (reverse parts)))))))
