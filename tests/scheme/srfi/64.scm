(import (srfi 64))

;; The result of each test that the forms run.
(define-syntax results
  (syntax-rules ()
    ((_ form ...)
     (let ((runner (test-runner-null)) (seen '()))
       (test-runner-on-test-end! runner
                                 (lambda (runner)
                                   (set! seen (cons (test-result-kind runner) seen))))
       (test-with-runner runner form ...)
       (reverse seen)))))

(define (output-of thunk)
  (let ((port (open-output-string)))
    (parameterize ((current-output-port port)) (thunk))
    (get-output-string port)))

(check (results (test-assert 1) (test-assert "named" #f) (test-assert (raise 'oops)))
       => (pass fail fail))
(check (results (test-eq 'a 'a) (test-eqv 1 1.0) (test-equal "name" '(1) (list 1))
                (test-approximate 1 1.05 0.1) (test-approximate "name" 1 1.2 0.1))
       => (pass fail pass pass fail))
(check (results (test-error (car '()))
                (test-error #t 1)
                (test-error "name" symbol? (raise 'a))
                (test-error string? (raise 'a)))
       => (pass fail pass fail))
(check (results (test-expect-fail 2) (test-assert #f) (test-assert #t) (test-assert #f))
       => (xfail xpass fail))
(check (results (test-group "g" (test-skip "a") (test-assert "a" (car '())) (test-assert "b" #t))
                (test-assert "a" #t))
       => (skip pass pass))
(check (results (test-skip (test-match-all (test-match-nth 2 2) (test-match-any "a" "b")))
                (test-assert "a" #t) (test-assert "c" #t) (test-assert "b" #t) (test-assert "b" #t))
       => (pass pass skip pass))
(check (results (test-skip "g") (test-group "g" (test-assert #f))) => ())
(check (results (test-apply "a"
                            (lambda () (test-group "g" (test-assert "a" #t) (test-assert "b" #t))))
                (test-assert #t))
       => (pass skip pass))

(check (let ((runner (test-runner-null)) (cleaned #f))
         (guard (raised (#t (list cleaned (test-runner-group-path runner) (test-runner-current))))
           (test-with-runner runner (test-group-with-cleanup "g" (raise 'oops) (set! cleaned #t)))))
       => (#t () #f))
(check (test-with-runner (test-runner-null)
         (test-begin "outer") (test-begin "inner") (test-equal "t" 1 2)
         (let ((runner (test-runner-get)))
           (list (test-runner-group-path runner) (test-runner-test-name runner) (test-passed?)
                 (test-result-ref runner 'expected-value) (test-result-ref runner 'actual-value)
                 (test-result-ref runner 'other 'none) (test-runner-fail-count runner))))
       => (("outer" "inner") "t" #f 1 2 none 1))

(check (output-of (lambda ()
                    (test-begin "suite" 3)
                    (test-group "inner" (test-assert #t) (test-equal "sum" 3 (+ 1 1)))
                    (test-assert (error "bad:" 7))
                    (test-end "suite")))
       => "FAIL suite / inner / sum
  test:     (test-equal 3 (+ 1 1))
  expected: 3
  got:      2
FAIL suite
  test:     (test-assert (error \"bad:\" 7))
  raised:   bad: 7
FAIL suite: expected 3 tests, ran 2
1 passed, 2 failed
")
(check (output-of (lambda ()
                    (test-apply (lambda () (test-group "g" (test-assert #t)) (test-assert #t)))))
       => "2 passed, 0 failed\n")
(check (test-read-eval-string "(+ 3 4)") => 7)

(check-error (test-read-eval-string "(+ 3 4) ") "exactly one datum")
(check-error (test-assert #t) "no test runner")
(check-error (test-with-runner (test-runner-simple) (test-begin "a") (test-end "b")) "differ")
