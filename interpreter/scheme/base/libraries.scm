;;; The standard libraries. Each only chooses among the names of (tarry internal).

(define-library (scheme base)
  (import (tarry internal))
  (export * + - ... / < <= = => > >= _ abs and append apply assoc assq assv begin binary-port?
          boolean=? boolean? bytevector bytevector-append bytevector-copy bytevector-copy!
          bytevector-length bytevector-u8-ref bytevector-u8-set! bytevector? caar cadr
          call-with-current-continuation call-with-port call-with-values call/cc car case cdar cddr
          cdr ceiling char->integer char-ready? char<=? char<? char=? char>=? char>? char?
          close-input-port close-output-port close-port complex? cond cond-expand cons
          current-error-port current-input-port current-output-port define define-record-type
          define-syntax define-values denominator do dynamic-wind else eof-object eof-object? eq?
          equal? eqv? error error-object-irritants error-object-message error-object? even? exact
          exact-integer-sqrt exact-integer? exact? expt features file-error? floor floor-quotient
          floor-remainder floor/ flush-output-port for-each gcd get-output-bytevector
          get-output-string guard if include include-ci inexact inexact? input-port-open?
          input-port? integer->char integer? lambda lcm length let let* let*-values let-syntax
          let-values letrec letrec* letrec-syntax list list->string list->vector list-copy list-ref
          list-set! list-tail list? make-bytevector make-list make-parameter make-string make-vector
          map max member memq memv min modulo negative? newline not null? number->string number?
          numerator odd? open-input-bytevector open-input-string open-output-bytevector
          open-output-string or output-port-open? output-port? pair? parameterize peek-char peek-u8
          port? positive? procedure? quasiquote quote quotient raise raise-continuable rational?
          rationalize read-bytevector read-bytevector! read-char read-error? read-line read-string
          read-u8 real? remainder reverse round set! set-car! set-cdr! square string string->list
          string->number string->symbol string->utf8 string->vector string-append string-copy
          string-copy! string-fill! string-for-each string-length string-map string-ref string-set!
          string<=? string<? string=? string>=? string>? string? substring symbol->string symbol=?
          symbol? syntax-error syntax-rules textual-port? truncate truncate-quotient
          truncate-remainder truncate/ u8-ready? unless unquote unquote-splicing utf8->string values
          vector vector->list vector->string vector-append vector-copy vector-copy! vector-fill!
          vector-for-each vector-length vector-map vector-ref vector-set! vector? when
          with-exception-handler write-bytevector write-char write-string write-u8 zero?))

(define-library (scheme case-lambda)
  (import (tarry internal))
  (export case-lambda))

(define-library (scheme char)
  (import (tarry internal))
  (export char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase
          char-foldcase char-lower-case? char-numeric? char-upcase char-upper-case? char-whitespace?
          digit-value string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>? string-downcase
          string-foldcase string-upcase))

(define-library (scheme complex)
  (import (tarry internal))
  (export angle imag-part magnitude make-polar make-rectangular real-part))

(define-library (scheme cxr)
  (import (tarry internal))
  (export caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr
          caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr))

(define-library (scheme eval)
  (import (tarry internal))
  (export environment eval))

(define-library (scheme file)
  (import (tarry internal))
  (export call-with-input-file call-with-output-file delete-file file-exists? open-binary-input-file
          open-binary-output-file open-input-file open-output-file with-input-from-file
          with-output-to-file))

(define-library (scheme inexact)
  (import (tarry internal))
  (export acos asin atan cos exp finite? infinite? log nan? sin sqrt tan))

(define-library (scheme lazy)
  (import (tarry internal))
  (export delay delay-force force make-promise promise?))

(define-library (scheme load)
  (import (tarry internal))
  (export load))

(define-library (scheme process-context)
  (import (tarry internal))
  (export command-line emergency-exit exit get-environment-variable get-environment-variables))

(define-library (scheme read)
  (import (tarry internal))
  (export read))

(define-library (scheme repl)
  (import (tarry internal))
  (export interaction-environment))

(define-library (scheme time)
  (import (tarry internal))
  (export current-jiffy current-second jiffies-per-second))

(define-library (scheme write)
  (import (tarry internal))
  (export display write write-shared write-simple))

(define-library (scheme r5rs)
  (import (tarry internal))
  (export * + - ... / < <= = => > >= _ abs acos and angle append apply asin assoc assq assv atan
          begin boolean? caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar caddar
          cadddr caddr cadr call-with-current-continuation call-with-input-file
          call-with-output-file call-with-values car case cdaaar cdaadr cdaar cdadar cdaddr cdadr
          cdar cddaar cddadr cddar cdddar cddddr cdddr cddr cdr ceiling char->integer
          char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase
          char-lower-case? char-numeric? char-ready? char-upcase char-upper-case? char-whitespace?
          char<=? char<? char=? char>=? char>? char? close-input-port close-output-port complex?
          cond cons cos current-input-port current-output-port define define-syntax delay
          denominator display do dynamic-wind else eof-object? eq? equal? eqv? eval even? exact? exp
          expt floor for-each force gcd if imag-part inexact? input-port? integer->char integer?
          interaction-environment lambda lcm length let let* let-syntax letrec letrec-syntax list
          list->string list->vector list-ref list-tail list? load log magnitude make-polar
          make-rectangular make-string make-vector map max member memq memv min modulo negative?
          newline not null-environment null? number->string number? numerator odd? open-input-file
          open-output-file or output-port? pair? peek-char positive? procedure? quasiquote quote
          quotient rational? rationalize read read-char real-part real? remainder reverse round
          scheme-report-environment set! set-car! set-cdr! sin sqrt string string->list
          string->number string->symbol string-append string-ci<=? string-ci<? string-ci=?
          string-ci>=? string-ci>? string-copy string-fill! string-length string-ref string-set!
          string<=? string<? string=? string>=? string>? string? substring symbol->string symbol?
          syntax-rules tan truncate unquote unquote-splicing values vector vector->list vector-fill!
          vector-length vector-ref vector-set! vector? with-input-from-file with-output-to-file
          write write-char zero? inexact->exact exact->inexact))

(define-library (tarry display)
  (import (tarry internal))
  (export plot show-html show-markdown show-svg show-table))

(define-library (tarry memory)
  (import (tarry internal))
  (export collect contcall dlet evict measure memory-stats on-stack? with-heap-allocation))

(define-library (tarry control)
  (import (tarry internal))
  (export catch define-macro er-macro-transformer fluid-let gensym macroexpand throw))

(define-library (tarry syntax)
  (import (tarry internal))
  (export ... _ bound-identifier=? close-syntax datum->syntax er-macro-transformer free-identifier=?
          generate-temporaries identifier-syntax identifier=? identifier? ir-macro-transformer
          make-syntactic-closure make-variable-transformer quasisyntax rsc-macro-transformer
          sc-macro-transformer splicing-let-syntax splicing-letrec-syntax strip-syntactic-closures
          syntax syntax->datum syntax-case syntax-violation unsyntax unsyntax-splicing with-syntax))

(define-library (tarry environment)
  (import (tarry internal))
  (export bind environment=? environment? eval lookup null-environment rebind))

(define-library (tarry undo)
  (import (tarry internal))
  (export checkpoint undo!))

(define-library (tarry files)
  (import (tarry internal))
  (export directory-files file-directory? file-size))

(define-library (tarry inspect)
  (import (tarry internal))
  (export apropos describe disassemble pretty-print time))

(define-library (tarry profile)
  (import (tarry internal))
  (export profile profile-request))

(define-library (tarry unsafe)
  (import (tarry internal))
  (export unsafe-car unsafe-cdr unsafe-fl* unsafe-fl+ unsafe-fl- unsafe-fl/ unsafe-fl< unsafe-fl<=
          unsafe-fl= unsafe-fl> unsafe-fl>= unsafe-flabs unsafe-fx* unsafe-fx+ unsafe-fx-
          unsafe-fx->fl unsafe-fx< unsafe-fx<= unsafe-fx= unsafe-fx> unsafe-fx>= unsafe-fxmodulo
          unsafe-fxquotient unsafe-fxremainder unsafe-set-car! unsafe-set-cdr! unsafe-vector-length
          unsafe-vector-ref unsafe-vector-set!))
