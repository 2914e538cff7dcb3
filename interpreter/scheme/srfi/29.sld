;;; SRFI 29: messages in several languages.

(define-library (srfi 29)
  (import (tarry internal) (srfi collections-private))
  (export current-language current-country current-locale-details declare-bundle! store-bundle
          (rename store-bundle store-bundle!) load-bundle! localized-template format)
  (begin
    (define (symbols? object)
      (and (list? object) (not (memq #f (map symbol? object)))))

    (define-syntax define-setting
      (syntax-rules ()
        ((_ (name state initial) valid? message documentation)
         (begin (define-session-state state initial)
                (define name
                  (case-lambda
                    (() documentation (state))
                    ((value) (if (valid? value) (state value) (%fail 'name message value)))))))))

    (define-setting (current-language language 'en) symbol? "expected a symbol, got"
      "The code of the language that messages are looked for in. With an argument, it sets that.")

    (define-setting (current-country country 'us) symbol? "expected a symbol, got"
      "The code of the country that messages are looked for in. With an argument, it sets that.")

    (define-setting (current-locale-details details '()) symbols? "expected a list of symbols, got"
      "The symbols that follow the country in the locale. With an argument, it sets them.")

    ;;; Bundles.

    (define-session-state bundles '())

    (define (declare-bundle! specifier templates)
      "Makes an association list the templates for (package [language [country detail ...]])."
      (unless (and (pair? specifier) (symbols? specifier))
        (%fail 'declare-bundle! "expected a list of one or more symbols, got" specifier))
      (check-alist 'declare-bundle! templates)
      (let ((entry (assoc specifier (bundles))))
        (if entry
            (set-cdr! entry templates)
            (bundles (cons (cons (list-copy specifier) templates) (bundles))))))

    (define (store-bundle specifier) "Gives #f, since no bundle is stored outside the session." #f)
    (define (load-bundle! specifier) "Gives #f, since no bundle is stored outside the session." #f)

    (define (localized-template package name)
      "The named template from the most specific of the locale's bundles that has it, or #f."
      (let search ((reversed (reverse (append (list package (language) (country)) (details)))))
        (and (pair? reversed)
             (let* ((bundle (assoc (reverse reversed) (bundles)))
                    (entry (and bundle (assq name (cdr bundle)))))
               (if entry (cdr entry) (search (cdr reversed)))))))

    ;;; Templates.

    (define (format template . arguments)
      "The template with ~a, ~s, ~% and ~~ filled in. ~N@* gives the next one argument number N."
      (define size (%string-size 'format template))
      (define all (list->vector arguments))
      (define port (open-output-string))
      (define (char-at index) (if (< index size) (string-ref template index) (malformed)))
      (define (malformed)
        (%fail 'format "expected ~a, ~s, ~%, ~~ or ~N@* after each ~ in" template))

      ;; `next` is the first argument that has not been used up, and `chosen` that of a ~N@*, or #f.
      (define (copy-text index next chosen)
        (cond ((= index size) (get-output-string port))
              ((char=? (char-at index) #\~) (fill-in (+ index 1) next chosen))
              (else (write-char (char-at index) port) (copy-text (+ index 1) next chosen))))

      (define (fill-in index next chosen)
        (define (print-by print)
          (unless (< (or chosen next) (vector-length all))
            (%fail 'format "too few arguments for" template))
          (print (vector-ref all (or chosen next)) port)
          (copy-text (+ index 1) (if chosen next (+ next 1)) #f))
        (case (char-at index)
          ((#\a #\A) (print-by display))
          ((#\s #\S) (print-by write))
          ((#\%) (newline port) (copy-text (+ index 1) next chosen))
          ((#\~) (write-char #\~ port) (copy-text (+ index 1) next chosen))
          (else (do ((end index (+ end 1)))
                    ((not (char<=? #\0 (char-at end) #\9))
                     (unless (and (< index end)
                                  (eqv? (char-at end) #\@)
                                  (eqv? (char-at (+ end 1)) #\*))
                       (malformed))
                     (copy-text (+ end 2) next (string->number (substring template index end))))))))

      (copy-text 0 0 #f))))
