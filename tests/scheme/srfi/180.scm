;;; SRFI 180: JSON.

(import (srfi 158) (srfi 180))

(define (parse text) (json-read (open-input-string text)))

(define (json object)
  (let ((port (open-output-string)))
    (json-write object port)
    (get-output-string port)))

(define (reason thunk)
  (guard (error ((json-error? error) (json-error-reason error))) (thunk) #f))

;; The inputs on which the procedure raises no JSON error.
(define (accepted procedure inputs)
  (generator->list (gremove (lambda (input) (reason (lambda () (procedure input))))
                            (list->generator inputs))))

(check (map parse '("null" " true" "false " "[]" "{}" "\"\"")) => (null #t #f #() () ""))
(check (map parse '("0" "-12" "1.5" "1e2" "-2.5E-1" "1E+2" "123456789012345678901234567890"))
       => (0 -12 1.5 100.0 -0.25 100.0 123456789012345678901234567890))
(check (parse "{ \"a\" : [1, {\"b\": null}],\r\n\t\"λ\": \"c\" }")
       => ((a . #(1 ((b . null)))) (λ . "c")))
(check (parse "\"\\\"\\\\\\/\\b\\f\\n\\r\\t\\u00e9\\uD83D\\uDE00\"") => "\"\\/\x8;\xC;\n\r\té😀")
(check (eof-object? (parse " ")) => #t)
(check (json-read (string->generator "[1,\"a\"]")) => #(1 "a"))
(check (map json-null? '(null () #f)) => (#t #f #f))

(check (accepted parse '("[" "]" "[1" "[1,]" "[,1]" "[1 2]" "[1}" "{" "{1:2}" "{\"a\"}" "{\"a\":}"
                         "{\"a\":1,}"
                         "{\"a\" 1}" "{a:1}" "tru" "nul!" "True" "01" "-" "-a" "+1" "1." ".5" "1e"
                         "1e+"
                         "1e999" "NaN" "'a'" "\"a" "\"\n\"" "\"\\x\"" "\"\\u12\"" "\"\\u+123\""
                         "\"\\uD800\"" "\"\\uDC00\"" "\"\\uD800\\u0041\"" "[\"a\":1]"))
       => ())
(check (reason (lambda () (parse "[1 2]"))) => "expected a comma or ] at character 4, but found 2")
(check (guard (error (#t (json-error? error))) (car '())) => #f)

(check (parameterize ((json-nesting-depth-limit 2))
         (accepted parse '("[[1],[2]]" "[[[1]]]" "[{\"a\":{}}]")))
       => ("[[1],[2]]"))
(check (parameterize ((json-number-of-character-limit 5))
         (accepted parse '("[1,2]" "[1,23]" "123456")))
       => ("[1,2]"))

(check (let* ((port (open-input-string "{\"a\":[1]} 42 rest"))
              (events (generator->list (json-generator port)))
              (number (json-read port)))
         (list events number (read-line port)))
       => ((object-start "a" array-start 1 array-end object-end) 42 " rest"))
(check (json-fold cons (lambda (seed) '(array)) reverse (lambda (seed) '(object)) reverse 'seed
                  (open-input-string "[1,{\"a\":2}]"))
       => ((array 1 (object "a" 2)) . seed))
(check (generator->list (json-lines-read (string->generator "1\n[2]\n\n3"))) => (1 #(2) 3))
(check (generator->list (json-sequence-read (open-input-string "\x1E;1\n\x1E;{}\n"))) => (1 ()))

(check (json '((a . #(1 -2.5 #t #f null)) (|b "c"| . ()) (d . #())))
       => "{\"a\":[1,-2.5,true,false,null],\"b \\\"c\\\"\":{},\"d\":[]}")
(check (json "\\\n\x1;λ") => "\"\\\\\\n\\u0001λ\"")
(check (map (lambda (x) (parse (json x))) '(1e21 1e-7 -0.0 0.5 1.7976931348623157e308))
       => (1e21 1e-7 -0.0 0.5 1.7976931348623157e308))
(check (let ((shared (vector 1))) (json (vector shared (vector shared)))) => "[[1],[[1]]]")
(check (let ((cycle (vector 1 (vector 2))) (ring (list '(a . 1))))
         (vector-set! (vector-ref cycle 1) 0 (list (cons 'a cycle)))
         (set-cdr! ring ring)
         (accepted json (list 1/2 +inf.0 +nan.0 +i 'a 'array-start #\a '(1) '(("a" . 1)) '(a . 1)
                              car cycle ring)))
       => ())
(check (let ((port (open-output-string)))
         (reason (lambda () (json-write '#(1 2 a) port)))
         (get-output-string port))
       => "")

(define (from-events events)
  (let* ((pieces (list-accumulator))
         (accumulate (json-accumulator pieces)))
    (for-each accumulate events)
    (accumulate (eof-object))
    (apply string-append (pieces (eof-object)))))
(check (from-events '(array-start 1 object-start "a" null "b" array-start array-end object-end
                      array-end))
       => "[1,{\"a\":null,\"b\":[]}]")
(check (accepted from-events '((array-end) (array-start) (array-start object-end) (object-start 1)
                               (object-start "a" object-end) (object-start array-start) (1 2)
                               (other)))
       => ())
