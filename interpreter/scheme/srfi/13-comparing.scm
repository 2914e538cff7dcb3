;;; SRFI 13: prefixes, suffixes and order. Case is ignored one character at a time.

(define (prefix-length same? a a-start a-end b b-start b-end)
  (let ((most (min (- a-end a-start) (- b-end b-start))))
    (let loop ((count 0))
      (if (and (< count most)
               (same? (string-ref a (+ a-start count)) (string-ref b (+ b-start count))))
          (loop (+ count 1))
          count))))

(define (suffix-length same? a a-start a-end b b-start b-end)
  (let ((most (min (- a-end a-start) (- b-end b-start))))
    (let loop ((count 0))
      (if (and (< count most)
               (same? (string-ref a (- a-end count 1)) (string-ref b (- b-end count 1))))
          (loop (+ count 1))
          count))))

(define-syntax define-affix-procedures
  (syntax-rules ()
    ((_ measure same? (length-name length-documentation) (test-name test-documentation))
     (begin
       (define-on-range (length-name a b) ((a a-start a-end) (b b-start b-end))
         length-documentation
         (measure same? a a-start a-end b b-start b-end))
       (define-on-range (test-name a b) ((a a-start a-end) (b b-start b-end))
         test-documentation
         (= (measure same? a a-start a-end b b-start b-end) (- a-end a-start)))))))

(define-affix-procedures prefix-length same-char?
  (string-prefix-length "The length of the longest common start of a and b.")
  (string-prefix? "Whether b starts with a."))

(define-affix-procedures suffix-length same-char?
  (string-suffix-length "The length of the longest common end of a and b.")
  (string-suffix? "Whether b ends with a."))

(define-affix-procedures prefix-length same-char-ci?
  (string-prefix-length-ci "As string-prefix-length, without regard to case.")
  (string-prefix-ci? "As string-prefix?, without regard to case."))

(define-affix-procedures suffix-length same-char-ci?
  (string-suffix-length-ci "As string-suffix-length, without regard to case.")
  (string-suffix-ci? "As string-suffix?, without regard to case."))

;; Calls one of the three procedures with the index in `a` of the first difference.
(define (compare ignore-case? a a-start a-end b b-start b-end if-less if-same if-greater)
  (let* ((count (prefix-length (if ignore-case? same-char-ci? same-char?)
                               a a-start a-end b b-start b-end))
         (i (+ a-start count))
         (j (+ b-start count)))
    (cond ((= i a-end) (if (= j b-end) (if-same i) (if-less i)))
          ((= j b-end) (if-greater i))
          (((if ignore-case? char-ci<? char<?) (string-ref a i) (string-ref b j)) (if-less i))
          (else (if-greater i)))))

(define-on-range (string-compare a b if-less if-same if-greater)
  ((a a-start a-end) (b b-start b-end))
  "Calls the procedure for how a compares with b, with the index in a of the first difference."
  (compare #f a a-start a-end b b-start b-end if-less if-same if-greater))

(define-on-range (string-compare-ci a b if-less if-same if-greater)
  ((a a-start a-end) (b b-start b-end))
  "As string-compare, without regard to case."
  (compare #t a a-start a-end b b-start b-end if-less if-same if-greater))

(define (yes index) #t)
(define (no index) #f)

(define-syntax define-orders
  (syntax-rules ()
    ((_ (name ignore-case? if-less if-same if-greater documentation) ...)
     (begin
       (define-on-range (name a b) ((a a-start a-end) (b b-start b-end))
         documentation
         (compare ignore-case? a a-start a-end b b-start b-end if-less if-same if-greater))
       ...))))

(define-orders
  (string= #f no yes no "Whether a and b are the same.")
  (string<> #f yes no yes "Whether a and b differ.")
  (string< #f yes no no "Whether a comes before b.")
  (string> #f no no yes "Whether a comes after b.")
  (string<= #f yes yes no "Whether a does not come after b.")
  (string>= #f no yes yes "Whether a does not come before b.")
  (string-ci= #t no yes no "As string=, without regard to case.")
  (string-ci<> #t yes no yes "As string<>, without regard to case.")
  (string-ci< #t yes no no "As string<, without regard to case.")
  (string-ci> #t no no yes "As string>, without regard to case.")
  (string-ci<= #t yes yes no "As string<=, without regard to case.")
  (string-ci>= #t no yes yes "As string>=, without regard to case."))
