;;; Backtracking over strings, in continuation-passing style.
;; answer: 400050

(define (matches pattern text i k)
  (cond ((char? pattern) (and (< i (string-length text)) (char=? pattern (string-ref text i))
                              (k (+ i 1))))
        ((null? pattern) (k i))
        ((eq? (car pattern) 'or)
         (or (matches (cadr pattern) text i k) (matches (caddr pattern) text i k)))
        ((eq? (car pattern) 'star)
         (or (matches (cadr pattern) text i (lambda (j) (and (> j i) (matches pattern text j k))))
             (k i)))
        (else (matches (car pattern) text i (lambda (j) (matches (cdr pattern) text j k))))))
(define pattern '((star (or #\a (or #\b (#\c #\a)))) #\c (or #\c #\d) (star #\d) #\a))
(define text
  (do ((i 0 (+ i 1)) (x 1 (modulo (* x 75) 65537))
       (letters '() (cons (integer->char (+ 97 (modulo x 4))) letters)))
      ((= i 60000) (list->string letters))))
(define (count-matches)
  (do ((i 0 (+ i 1)) (count 0 (if (matches pattern text i (lambda (j) j)) (+ count 1) count)))
      ((= i (string-length text)) count)))
(display (do ((i 0 (+ i 1)) (sum 0 (+ sum (count-matches)))) ((= i 70) sum)))
