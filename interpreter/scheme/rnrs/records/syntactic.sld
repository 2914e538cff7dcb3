;;; R6RS libraries, section 6.2.
;;;
;;; A record type's name is a variable that holds its constructor descriptor. The procedures are
;;; written out with the primitives that R7RS's records use, so the compiler treats both alike.

(define-library (rnrs records syntactic)
  (import (rename (tarry internal) (define-record-type define-r7rs-record-type))
          (rnrs records private))
  (export define-record-type record-type-descriptor record-constructor-descriptor
          fields mutable immutable parent protocol sealed opaque nongenerative parent-rtd)
  (begin
    (define (misplaced form)
      (syntax-violation #f "this has a meaning only in define-record-type" form))

    (define-syntax define-auxiliary
      (syntax-rules ()
        ((_ (name text) ...)
         (begin (define-syntax name (lambda (form) text (misplaced form))) ...))))

    (define-auxiliary
      (fields "(fields field ...)\nIn define-record-type, lists the fields.")
      (mutable "(mutable name [accessor mutator])\nIn define-record-type, a field that can be set.")
      (immutable "(immutable name [accessor])\nIn define-record-type, a field that cannot be set.")
      (parent "(parent name)\nIn define-record-type, names the type that this one extends.")
      (protocol "(protocol procedure)\nIn define-record-type, gives what makes the constructor.")
      (sealed "(sealed boolean)\nIn define-record-type, forbids other types to extend this one.")
      (opaque "(opaque boolean)\nIn define-record-type, hides the records from inspection.")
      (nongenerative
       "(nongenerative [uid])\nIn define-record-type, makes each evaluation give the same type.")
      (parent-rtd "(parent-rtd type descriptor)\nIn define-record-type, computes the parent."))

    (define-syntax record-constructor-descriptor
      (syntax-rules ()
        "(record-constructor-descriptor name)\nThe constructor descriptor of the named record type."
        ((_ name) (named-descriptor 'record-constructor-descriptor name))))

    (define-syntax record-type-descriptor
      (syntax-rules ()
        "(record-type-descriptor name)\nThe record-type descriptor of the named record type."
        ((_ name) (descriptor-type (named-descriptor 'record-type-descriptor name)))))

    ;; An identifier spelt as the parts are, as if it had been written where `name` was.
    (define (derive name . parts)
      (define (spelling part) (if (string? part) part (symbol->string (syntax->datum part))))
      (datum->syntax name (string->symbol (apply string-append (map spelling parts)))))

    (define (identifiers? . items)
      (or (null? items) (and (identifier? (car items)) (apply identifiers? (cdr items)))))

    ;; The first of the identifiers that comes again later, or #f.
    (define (repeated names)
      (cond ((null? names) #f)
            ((member (car names) (cdr names) bound-identifier=?) => car)
            (else (repeated (cdr names)))))

    ;; Three values: the names of the type, the constructor and the predicate.
    (define (parse-names form names)
      (syntax-case names ()
        (name (identifier? #'name)
         (values #'name (derive #'name "make-" #'name) (derive #'name #'name "?")))
        ((name make is?) (identifiers? #'name #'make #'is?) (values #'name #'make #'is?))
        (_ (syntax-violation #f "expected name or (name constructor predicate), got" form names))))

    ;; A list of the field's name, its accessor, and its mutator or #f.
    (define (parse-field form type field)
      (define (accessor name) (derive type type "-" name))
      (syntax-case field (mutable immutable)
        (name (identifier? #'name) (list #'name (accessor #'name) #f))
        ((immutable name) (identifier? #'name) (list #'name (accessor #'name) #f))
        ((immutable name get) (identifiers? #'name #'get) (list #'name #'get #f))
        ((mutable name) (identifier? #'name)
         (list #'name (accessor #'name) (derive type (accessor #'name) "-set!")))
        ((mutable name get set) (identifiers? #'name #'get #'set) (list #'name #'get #'set))
        (_ (syntax-violation
            #f
            "expected name, (immutable name [accessor]) or (mutable name [accessor mutator]), got"
            form field))))

    ;; A list of the clause's kind and its operands. The two ways to name a parent are one kind.
    (define (parse-clause form clause)
      (define (flag? operand) (boolean? (syntax->datum operand)))
      (syntax-case clause (fields parent protocol sealed opaque nongenerative parent-rtd)
        ((fields field ...) (cons 'fields #'(field ...)))
        ((parent name) (identifier? #'name)
         (list 'parent #'(descriptor-type (named-descriptor 'parent name)) #'name))
        ((parent-rtd type descriptor) (list 'parent #'type #'descriptor))
        ((protocol procedure) (list 'protocol #'procedure))
        ((sealed flag) (flag? #'flag) (list 'sealed (syntax->datum #'flag)))
        ((opaque flag) (flag? #'flag) (list 'opaque (syntax->datum #'flag)))
        ((nongenerative) (list 'nongenerative (datum->syntax #'here (gensym))))
        ((nongenerative uid) (identifier? #'uid) (list 'nongenerative #'uid))
        (_ (syntax-violation
            #f "expected a clause of R6RS, such as (fields x y) or (parent name), got"
            form clause))))

    (define (parse-clauses form clauses)
      (do ((rest clauses (cdr rest))
           (found '() (let ((entry (parse-clause form (car rest))))
                        (when (assq (car entry) found)
                          (syntax-violation #f "a clause of this kind came before" form (car rest)))
                        (cons entry found))))
          ((null? rest) found)))

    ;; The first test is all that a record of the very type costs.
    (define-syntax access
      (syntax-rules ()
        ((_ primitive record type operand ...)
         (if (%record? record type)
             (primitive record type operand ...)
             (primitive record (type-to-access record type) operand ...)))))

    (define (field-definitions field type index)
      (with-syntax (((name get set) field) (type type) (index index))
        (cons #'(define (get record) (access %record-ref record type index 'get))
              (if (caddr field)
                  (list #'(define (set record value)
                            (access %record-set! record type index value 'set)))
                  '()))))

    (define (expand-definition form name make is? clauses)
      (define (operands kind) (cond ((assq kind clauses) => cdr) (else '())))
      (define (operand kind) (and (pair? (operands kind)) (car (operands kind))))
      (define all-fields (map (lambda (field) (parse-field form name field)) (operands 'fields)))
      (define names (map car all-fields))
      (define has-parent? (assq 'parent clauses))
      (define (procedures field) (if (caddr field) (cdr field) (list (cadr field))))
      (define (specifier field) (list (if (caddr field) #'mutable #'immutable) (car field)))
      (cond ((repeated (apply append (list name make is?) (map procedures all-fields)))
             => (lambda (name) (syntax-violation #f "this name is defined twice:" form name))))
      (with-syntax (((name make is?) (list name make is?))
                    ((type first) (generate-temporaries '(type first)))
                    ((parent-type parent-descriptor) (if has-parent? (operands 'parent) '(#f #f)))
                    ((parameter ...) (if (repeated names) (generate-temporaries names) names))
                    ((field ...) (map specifier all-fields)))
        #`(begin
            (define type
              (make-record-type-descriptor 'name parent-type '#,(operand 'nongenerative)
                                           #,(operand 'sealed) #,(operand 'opaque) '#(field ...)))
            #,@(if has-parent? (list #'(define first (first-own-index type))) '())
            (define (is? object)
              #,(if (operand 'sealed)
                    #'(%record? object type)
                    #'(or (%record? object type) (instance? object type))))
            #,@(let loop ((rest all-fields) (k 0))
                 (if (null? rest)
                     '()
                     (append (field-definitions (car rest) #'type
                                                (if has-parent? #`(+ first #,k) k))
                             (loop (cdr rest) (+ k 1)))))
            (define name
              (make-record-constructor-descriptor type parent-descriptor #,(operand 'protocol)))
            #,(if (or has-parent? (assq 'protocol clauses))
                  #'(define make (record-constructor name))
                  #'(define (make parameter ...) (%make-record type parameter ...))))))

    (define-syntax define-record-type
      (lambda (form)
        "(define-record-type name clause ...) or (define-record-type (name make is?) clause ...)
Defines a record type. The clauses are fields, parent, protocol, sealed, opaque and nongenerative."
        (syntax-case form ()
          ;; No clause of R6RS is a name. This serves a program that imports (scheme base) too.
          ((_ name constructor is? field ...) (identifier? #'is?)
           #'(define-r7rs-record-type name constructor is? field ...))
          ((_ names clause ...)
           (let-values (((name make is?) (parse-names form #'names)))
             (expand-definition form name make is? (parse-clauses form #'(clause ...))))))))))
