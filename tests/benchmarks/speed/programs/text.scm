;;; Formats, splits and joins strings, through string ports.
;; answer: 150002100000

(define (line n)
  (let ((port (open-output-string)))
    (do ((i 0 (+ i 1))) ((= i 12) (get-output-string port))
      (write (if (even? i) (* n i) 'field) port)
      (write-char #\, port))))
(define (split text)
  (let scan ((start 0) (i 0) (fields '()))
    (cond ((= i (string-length text)) (reverse fields))
          ((char=? (string-ref text i) #\,)
           (scan (+ i 1) (+ i 1) (cons (substring text start i) fields)))
          (else (scan start (+ i 1) fields)))))
(define (weight field) (or (string->number field)
                           (string-length (string-append (string-upcase field) "!"))))
(display (do ((n 0 (+ n 1)) (sum 0 (apply + sum (map weight (split (line n))))))
             ((= n 100000) sum)))
