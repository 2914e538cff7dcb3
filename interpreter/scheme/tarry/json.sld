;;; (tarry json): JSON and JSON Lines, by the mapping in docs/data.md.

(define-library (tarry json)
  (import (tarry internal) (only (srfi 69 private) prototype-table) (tarry interchange private))
  (export read-json write-json read-json-lines write-json-lines string->json json->string)
  (begin
    (define read-json
      (case-lambda
        ((source)
         "The value in the JSON file at a path; or a port's next value, or the end-of-file object."
         (call-with-source 'read-json source
           (lambda (port)
             (if (string? source)
                 (%read-all-json 'read-json port prototype-table #f)
                 (%read-json 'read-json port prototype-table)))))
        (() (read-json (current-input-port)))))

    (define read-json-lines
      (case-lambda
        ((source)
         "A list of all the JSON values in the file at a path, or in the rest of a port."
         (call-with-source 'read-json-lines source
           (lambda (port) (%read-all-json 'read-json-lines port prototype-table #t))))
        (() (read-json-lines (current-input-port)))))

    (define (string->json text)
      "The value that the JSON text stands for."
      (%read-all-json 'string->json (string-source 'string->json text) prototype-table #f))

    (define (indent? object) (or (not object) (and (exact-integer? object) (<= 0 object 16))))
    (define ascii-option `(ascii #f ,boolean? "#t or #f"))
    (define options `((indent #f ,indent? "a number of spaces up to 16, or #f") ,ascii-option))
    (define line-feed (bytevector 10))

    (define (json-bytes who value arguments)
      (let ((option (parse-options who options arguments)))
        (%json-bytes who value prototype-table (option 'indent) (option 'ascii))))

    (define (write-json value . destination-and-options)
      "Writes the value as JSON to a path or a port. The options are 'indent and 'ascii."
      (let*-values (((destination arguments)
                     (split-destination 'write-json destination-and-options))
                    ((bytes) (json-bytes 'write-json value arguments)))
        (write-pieces (if (string? destination) (list bytes line-feed) (list bytes)) destination)))

    (define (write-json-lines elements . destination-and-options)
      "Writes each element of a list as one line of JSON, to a path or a port."
      (unless (list? elements) (%fail 'write-json-lines "expected a list, got" elements))
      (let*-values (((destination arguments)
                     (split-destination 'write-json-lines destination-and-options))
                    ((option) (parse-options 'write-json-lines (list ascii-option) arguments))
                    ((ascii?) (option 'ascii)))
        (write-pieces
         (map (lambda (element)
                (bytevector-append (%json-bytes 'write-json-lines element prototype-table #f ascii?)
                                   line-feed))
              elements)
         destination)))

    (define (json->string value . options)
      "The value as JSON text. The options are those of write-json."
      (utf8->string (json-bytes 'json->string value options)))))
