;;; A program may import all the libraries at once: a name that several export is one binding.

(check (eval '(list (= (string-hash "a" 10) (string-hash "ba" 10 1 2))
               (fold + 0 (vector->list (vector-map - #(1 2)))))
             (environment '(scheme base) '(scheme char) '(scheme cxr) '(scheme lazy) '(srfi 1)
                          '(srfi 2) '(srfi 8) '(srfi 11) '(srfi 13) '(srfi 14) '(srfi 26) '(srfi 27)
                          '(srfi 28) '(srfi 41) '(srfi 64) '(srfi 69) '(srfi 111) '(srfi 128)
                          '(srfi 132) '(srfi 133) '(srfi 151) '(srfi 158) '(srfi 180)))
       => (#t -3))
