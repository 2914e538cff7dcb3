;;; (tarry csv).

(define (rows text . options) (map hash-table->alist (apply string->csv text options)))
(define (column text . options)
  (map (lambda (row) (hash-table-ref row "a")) (apply string->csv text options)))

;;; However a sheet was saved, it gives the same rows.

(define clean '((("item" . "tea") ("price" . 1.5)) (("item" . "café") ("price" . -2))))
(define (same? text . options)
  (let ((found (apply rows text options))) (or (equal? found clean) found)))

(check (same? "item,price\ntea,1.5\ncafé,-2\n") => #t)
(check (same? "item;price\r\ntea;1.5\r\ncafé;-2") => #t)
(check (same? "item\tprice\rtea\t1.5\rcafé\t-2\r") => #t)
(check (same? "\xfeff;item|price\ntea|1.5\ncafé|-2\n") => #t)
(check (same? "sep=:\nitem:price\ntea:1.5\ncafé:-2\n") => #t)
(check (same? "\"item\",\"price\"\n\"tea\",\"1.5\"\n\"café\",\"-2\"\n") => #t)
(check (same? "\n\nitem,price\n\ntea,1.5\n,\ncafé,-2\n \n") => #t)
(check (same? ",item,,price,\n,tea,,1.5,\n,café,,-2,,,\n") => #t)
(check (same? " item , price\n \"tea\" , 1.5\xa0;\ncafé\t,  -2\n") => #t)
(check (same? "Prices\nitem,price\ntea,1.5\ncafé,-2\n") => #t)
(check (same? "Prices;\nAs of May, 2024;\n;\nitem;price\ntea;1.5\ncafé;-2\n") => #t)
(check (same? "Prices, net\n\nitem,price\ntea,1.5\ncafé,-2\n") => #t)
(check (same? "# by hand, in May, 2024\nitem,price\ntea,1.5\ncafé,-2\n") => #t)
(check (same? "```csv\nitem,price\ntea,1.5\ncafé,\x2212;2\n```\n") => #t)
(check (same? "a,b\nc,d\nitem,price\ntea,1.5\ncafé,-2\n" 'skip 2) => #t)
(check (same? "item;price\ntea;1,5\ncafé;-2\n" 'decimal #\,) => #t)
(check (same? "tea,1.5\ncafé,-2\n" 'header '("item" "price")) => #t)

(check (rows "") => ())
(check (rows "a,b\n") => ())
(check (column "a,b\n\"x,\"\"y\"\"\nz\",1\n5\" nail,2\n\"Big\" Jim,3\n")
       => ("x,\"y\"\nz" "5\" nail" "\"Big\" Jim"))
(check (column "a,b\r\n\"x\r\ny\",1\r\n") => ("x\ny"))
(check (column "a\none; two\nthree\nfour\n\"\"\n") => ("one; two" "three" "four" ""))
(check (column "a,b\nx|y|z,1\nv|w|u,2\n") => ("x|y|z" "v|w|u"))
(check (column "a,b\n x ,1\n" 'trim #f) => (" x "))
(check (rows ",a\n0,x\n1,y\n") => ((("column 1" . 0) ("a" . "x")) (("column 1" . 1) ("a" . "y"))))
(check (map car (car (rows "a,a (2),a,,a\n1,2,3,4,5\n")))
       => ("a" "a (2)" "a (3)" "column 4" "a (4)"))
(check (rows "a,b\n1\n2,3\n" 'empty 'null) => ((("a" . 1) ("b" . null)) (("a" . 2) ("b" . 3))))
(check (rows "a,b\n1,2,x\n" 'ragged #t) => ((("a" . 1) ("b" . 2) ("column 3" . "x"))))
(check (string->csv "1,x\n2\n" 'header #f) => ((1 "x") (2)))

;;; Numbers.

(check (column "a\n1\n-2.50\n.5\n1e-3\n12345678901234567890123\n")
       => (1 -2.5 0.5 0.001 12345678901234567890123))
(check (column "a,b\n1,x\n,y\n") => (1 ""))
(check (map (lambda (odd) (column (string-append "a;b\n12;x\n" odd ";y\n")))
            '("007" "+4420" "1,5" "12E3" "1e999" "n/a" "1/2"))
       => (("12" "007") ("12" "+4420") ("12" "1,5") ("12" "12E3") ("12" "1e999") ("12" "n/a")
           ("12" "1/2")))
(check (column "a;b\n1.234;2,5\n17;3,5\n") => ("1.234" "17"))
(check (column "a;b\n1.234;2\n17;3\n") => (1.234 17))
(check (column "a,b\n\"12\",1\n") => ("12"))
(check (column "a,b\n\"12\",1\n" 'numbers '("a")) => (12))
(check (rows "a,b\n1,2\n" 'text '("b")) => ((("a" . 1) ("b" . "2"))))
(check (rows "a,b\n1,2\n" 'numbers #f) => ((("a" . "1") ("b" . "2"))))

;;; Faults.

(check-error (rows "a,b\n1,2\ntea,1,50\n")
             "string->csv: line 3: cell 3, \"50\", is under no header")
(check-error (rows "price\n1,5\n2,5\n") "decimal comma")
(check-error (rows "a,b\r\n1,\"x\r\n2,y\r\n") "line 2: the quote that opens a cell here is never")
(check-error (rows "a,b\n1,\"x\n2,\"y\"\n") "line 2: the quote that opens")
(check-error (rows "a\n1\nx\n" 'numbers '("a"))
             "line 3: the column \"a\" holds numbers, but has \"x\"")
(check-error (rows "a\n1\n" 'text '("b")) "no such column as \"b\"")
(check-error (rows "a" 'separator "x") "the option separator takes an ASCII character")
(check-error (read-csv 'file) "read-csv: expected a path or a textual input port")

;;; Streaming.

(check (csv-fold (lambda (row sum) (+ sum (hash-table-ref row "n"))) 0
                 (open-input-string "Title\n\nk,n\na,1\nb,2"))
       => 3)
(check (csv-fold cons '() (open-input-string "k,n\n")) => ())

;;; Writing.

(define-record-type item (make-item name price) item? (name item-name) (price item-price))
(check (csv->string (list (make-item "a \"b\"" -1/2) '((price . 2) (sold . #t)) '(x null #\y)))
       => "name,price,sold\n\"a \"\"b\"\"\",-0.5,\n,2,true\nx,,y\n")
(check (csv->string '(("=1+1" "+1" "-x" "@a" "\ta" " =b" "'=c" "'d" -5 "007")))
       => "'=1+1,'+1,'-x,'@a,\"'\ta\",' =b,''=c,'d,-5,\"007\"\n")
(check (csv->string '(("=1" 1.5)) 'guard #f 'separator #\; 'decimal #\, 'newline "\r\n" 'bom #t)
       => "\xfeff;=1;1,5\r\n")
(check (csv->string (string->csv "a,b,c\n1,2,3\n") 'header '("c" "a")) => "c,a\n3,1\n")
(check-error (csv->string '(((a . (1))))) "csv->string: a cell must be text")
(check-error (csv->string '(((a . 1) ("a" . 2)))) "two cells named \"a\"")
(check-error (write-csv '(5)) "write-csv: a row must be a hash table")

;; Random sheets come back the same.
(define seed 17)
(define (below n)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 65536) n))
(define pieces '#("" "a" "é" "1" "0" "." "," ";" "|" "\t" " " "\"" "'" "=" "-" "\n" "\r" "#" "e"))
(define (random-text)
  (apply string-append (map (lambda (i) (vector-ref pieces (below 19))) '(1 2 3))))
(define (random-number) (* (- (below 2000) 1000) (vector-ref '#(1 0.125 1e-20 1e30) (below 4))))
(define (random-sheet)
  (let ((makers (map (lambda (i) (if (zero? (below 2)) random-text random-number))
                     (iota (+ 1 (below 3))))))
    (map (lambda (row)
           (map (lambda (make name) (cons name (make))) makers '("id" "b c" "=d")))
         (iota (+ 1 (below 4))))))
(define sheet-count 25)
(check (filter (lambda (sheet) (not (equal? (rows (csv->string sheet)) sheet)))
               (map (lambda (i) (random-sheet)) (iota sheet-count)))
       => ())
