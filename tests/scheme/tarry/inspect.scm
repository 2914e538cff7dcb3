;;; (tarry inspect).
;; stress-period: 1000

(import (only (srfi 13) string-contains))

(define (output-of procedure . arguments)
  (let ((port (open-output-string)))
    (parameterize ((current-output-port port)) (apply procedure arguments))
    (get-output-string port)))

(define (has? text . parts) (map (lambda (part) (and (string-contains text part) #t)) parts))

(define (scale items factor)
  "Multiplies each item."
  (map (lambda (item) (* item factor)) items))

(check (has? (output-of disassemble scale)
             "scale:\n" "items in rdi, factor in rsi" "\nlambda:\n" "  cmp "
             ";; tests/scheme/tarry/inspect.scm:15: (map (lambda (item) (* item factor)) items))")
       => (#t #t #t #t #t))
(check (scale '(1 2) 3) => (3 6))
(check (has? (output-of disassemble assoc) "assoc:\n") => (#t))
(check-error (disassemble car) "written in C++")

(check (output-of describe scale) => "(scale items factor)\nMultiplies each item.\n")
(check (output-of describe 'scale) => "(scale items factor)\nMultiplies each item.\n")
(check (has? (output-of describe 'fluid-let) "(fluid-let ((name value) ...) body ...)") => (#t))
(check (has? (output-of describe (make-vector 3 0)) "#(0 0 0)\nA vector of length 3") => (#t))
(check (apropos "scal") => (scale))
(check (apropos 'string-fo) => (string-foldcase string-for-each))

(check (let* ((result #f)
              (text (output-of (lambda () (set! result (call-with-values (lambda () (time (values 1 2))) list))))))
         (cons result (has? text " ms" " bytes allocated")))
       => ((1 2) #t #t))

(check (output-of pretty-print '(a "b" 3)) => "(a \"b\" 3)\n")
(check (output-of pretty-print
                  '(define (walk tree)
                     (if (pair? tree) (cons (walk (car tree)) (walk (cdr tree))) (list "a ) leaf" #\( tree))))
       => "(define (walk tree)
  (if (pair? tree)
      (cons (walk (car tree)) (walk (cdr tree)))
      (list \"a ) leaf\" #\\( tree)))
")

(define (reads-back? datum) (equal? datum (read (open-input-string (output-of pretty-print datum)))))
(define awkward '("a \" (" |b ) c: \|| #\space #\) #\" #\| #\\ #u8(1 2) #(x: y) (p . q) () -> <#> "#<"))
(check (map reads-back?
            (list (make-list 9 awkward)
                  (append (make-list 60 'word) 'tail)
                  (do ((i 0 (+ i 1)) (nest awkward (list i nest awkward))) ((= i 100) nest))
                  (let ((ring (make-list 9 awkward))) (set-cdr! (list-tail ring 8) ring) ring)))
       => (#t #t #t #t))
