;;; Mapping over vectors and strings.

(define (%vector-size who object)
  (if (vector? object) (vector-length object) (%fail who "expected a vector, got" object)))

(define (%string-size who object)
  (if (string? object) (string-length object) (%fail who "expected a string, got" object)))

(define (%shortest who size sequences)
  (let loop ((rest (cdr sequences)) (shortest (size who (car sequences))))
    (if (null? rest)
        shortest
        (let ((next (size who (car rest))))
          (loop (cdr rest) (if (< next shortest) next shortest))))))

(define (%elements-at ref sequences index)
  (if (null? sequences)
      '()
      (cons (ref (car sequences) index) (%elements-at ref (cdr sequences) index))))

;; SRFI 13 gives string-map and string-for-each one string and a range of it.
(define (%string-range? sequence argument)
  (and (string? sequence) (exact-integer? argument)))

;; (traverse index count call) evaluates `call` with `index` at each number below `count`.
(define-syntax %define-sequence-traversal
  (syntax-rules ()
    ((_ name documentation size ref traverse)
     (define name
       (case-lambda
         ((procedure sequence)
          documentation
          (%check-procedure 'name procedure)
          (let ((count (size 'name sequence)))
            (traverse index count (procedure (ref sequence index)))))
         ((procedure a b)
          (%check-procedure 'name procedure)
          (if (%string-range? a b)
              (name procedure (string-copy a b))
              (let ((count (%shortest 'name size (list a b))))
                (traverse index count (procedure (ref a index) (ref b index))))))
         ((procedure sequence . more)
          (%check-procedure 'name procedure)
          (if (and (%string-range? sequence (car more)) (null? (cddr more)))
              (name procedure (apply string-copy sequence more))
              (let* ((sequences (cons sequence more))
                     (count (%shortest 'name size sequences)))
                (traverse index count (apply procedure (%elements-at ref sequences index)))))))))))

(define-syntax %for-effect
  (syntax-rules ()
    ((_ index count call)
     (let loop ((index 0))
       (when (< index count)
         call
         (loop (+ index 1)))))))

;; The results wait in frames, and the sequence is made only after the last call. So a continuation
;; that re-enters makes another one, and leaves the earlier result alone.
(define-syntax %collect
  (syntax-rules ()
    ((_ make store! index count call)
     (let loop ((index 0))
       (if (< index count)
           (let* ((element call)
                  (result (loop (+ index 1))))
             (store! result index element)
             result)
           (make count))))))

(define-syntax %into-vector
  (syntax-rules ()
    ((_ index count call) (%collect make-vector vector-set! index count call))))

(define (%mapped-character object)
  (if (char? object)
      object
      (%fail 'string-map "expected the procedure to return a character, got" object)))

(define-syntax %into-string
  (syntax-rules ()
    ((_ index count call) (%collect make-string string-set! index count (%mapped-character call)))))

(%define-sequence-traversal vector-map
  "A vector of the procedure's results for the elements at each index, until one vector ends."
  %vector-size vector-ref %into-vector)

(%define-sequence-traversal vector-for-each
  "Calls the procedure on the elements at each index, in order, until one vector ends."
  %vector-size vector-ref %for-effect)

(%define-sequence-traversal string-map
  "A string of the procedure's results for the characters at each index, until one string ends."
  %string-size string-ref %into-string)

(%define-sequence-traversal string-for-each
  "Calls the procedure on the characters at each index, in order, until one string ends."
  %string-size string-ref %for-effect)
