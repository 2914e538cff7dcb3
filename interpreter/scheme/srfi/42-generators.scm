;;; The generators of SRFI 42. In each, `next` is the continuation that 42.sld describes.

(define-syntax continue
  (syntax-rules ()
    ((_ (keyword operand ...) loop) (keyword operand ... loop))))

(define-syntax :do
  (syntax-rules (let)
    "(:do [outer-let] ((name start) ...) test [inner-let test] (step ...))
A generator that is a named let, with optional bindings around it and inside it."
    ((_ next variables start? steps) (continue next (() () variables start? () () #t #t steps)))
    ((_ next (let outer . before) variables start? (let inner . each) repeat? steps)
     (continue next (outer before variables start? inner each #t repeat? steps)))))

(define-syntax :parallel
  (syntax-rules ()
    "(:parallel generator ...)
Advances the generators together, until one of them ends."
    ((_ next generator ...) (merge-loops next (generator ...) (() () () #t () () #t #t ())))))

(define-syntax merge-loops
  (syntax-rules ()
    ((_ next () loop) (continue next loop))
    ((_ next ((generator operand ...) . more) loop)
     (generator (merge-loops next more loop) operand ...))
    ((_ next more
        ((outer ...) (before ...) (variable ...) start? (inner ...) (each ...) enter? repeat?
         (step ...))
        (outer-2 before-2 variables-2 start-2? inner-2 each-2 enter-2? repeat-2? steps-2))
     (merge-loops next more
                  ((outer ... . outer-2) (before ... . before-2) (variable ... . variables-2)
                   (and start? start-2?) (inner ... . inner-2) (each ... . each-2)
                   (and enter? enter-2?) (and repeat? repeat-2?) (step ... . steps-2))))))

(define-syntax add-tests
  (syntax-rules ()
    ((_ next enter-too? repeat-too? (part ... enter? repeat? steps))
     (continue next (part ... (and enter? enter-too?) (and repeat? repeat-too?) steps)))))

(define-syntax :while
  (syntax-rules ()
    "(:while generator test)
Runs the generator, and stops before the first binding for which the test is #f."
    ((_ next (generator operand ...) test) (generator (add-tests next test #t) operand ...))))

(define-syntax :until
  (syntax-rules ()
    "(:until generator test)
Runs the generator, and stops after the first binding for which the test is true."
    ((_ next (generator operand ...) test) (generator (add-tests next #t (not test)) operand ...))))

;; Defines a generator by rules, and lets (index name) follow its variable.
(define-syntax define-generator
  (syntax-rules ()
    ((_ name documentation rule ...)
     (define-syntax name
       (syntax-rules (index)
         documentation
         ((_ next variable (index i) . operands)
          (:parallel next (name variable . operands) (:do ((i 0)) #t ((+ i 1)))))
         rule ...)))))

(define (checked who valid? what object)
  (if (valid? object) object (%fail who (string-append "expected " what ", got") object)))

(define (checked-integer object) (checked ':range exact-integer? "an exact integer" object))
(define (checked-real object) (checked ':real-range real? "a real number" object))
(define (checked-code object) (char->integer (checked ':char-range char? "a character" object)))
(define (checked-step who step) (if (zero? step) (%fail who "the step must not be zero") step))

(define-generator :let
  "(:let name [(index name)] expression)
A generator of one value."
  ((_ next variable expression) (:do next (let ((variable expression))) () #t (let ()) #f ())))

(define-generator :integers
  "(:integers name [(index name)])
A generator of 0, 1, 2 and so on, without end."
  ((_ next variable) (:do next ((variable 0)) #t ((+ variable 1)))))

(define-generator :list
  "(:list name [(index name)] list ...)
A generator of the elements of the lists."
  ((_ next variable items)
   (:do next (let ((all items))) ((rest all)) (not (end-of-list? ':list rest all))
        (let ((variable (car rest)))) #t ((cdr rest))))
  ((_ next variable items more ...) (:list next variable (append items more ...))))

;; Defines a generator of the elements of sequences that are read by index.
(define-syntax define-indexed-generator
  (syntax-rules ()
    ((_ name (size ref join) documentation)
     (define-generator name documentation
       ((_ next variable items)
        (:do next (let ((all items))) ((i 0)) (< i (size 'name all))
             (let ((variable (ref all i)))) #t ((+ i 1))))
       ((_ next variable items . more) (name next variable (join items . more)))))))

(define-indexed-generator :string (%string-size string-ref string-append)
  "(:string name [(index name)] string ...)
A generator of the characters of the strings.")

(define-indexed-generator :vector (%vector-size vector-ref vector-append)
  "(:vector name [(index name)] vector ...)
A generator of the elements of the vectors.")

(define-generator :range
  "(:range name [(index name)] [start] stop [step])
A generator of exact integers from start, or 0, up to but not including stop."
  ((_ next variable stop) (:range next variable 0 stop))
  ((_ next variable start stop)
   (:do next (let ((from (checked-integer start)) (to (checked-integer stop))))
        ((variable from)) (< variable to) (let ()) #t ((+ variable 1))))
  ((_ next variable start stop step)
   (:do next (let ((from (checked-integer start))
                   (to (checked-integer stop))
                   (by (checked-step ':range (checked-integer step)))))
        ((variable from)) (if (positive? by) (< variable to) (> variable to))
        (let ()) #t ((+ variable by)))))

(define-generator :real-range
  "(:real-range name [(index name)] [start] stop [step])
A generator of start + i * step, up to but not including stop. All are inexact if any of those is."
  ((_ next variable stop) (:real-range next variable 0 stop 1))
  ((_ next variable start stop) (:real-range next variable start stop 1))
  ((_ next variable start stop step)
   (:do next (let ((from (checked-real start))
                   (to (checked-real stop))
                   (by (checked-step ':real-range (checked-real step)))))
        ((i 0)) (< i (/ (- to from) by))
        (let ((variable (+ (if (and (exact? to) (exact? by)) from (inexact from)) (* i by)))))
        #t ((+ i 1)))))

;; The surrogates, from #xD800 to #xDFFF, are not characters.
(define-generator :char-range
  "(:char-range name [(index name)] first last)
A generator of the characters from the first up to and including the last."
  ((_ next variable first last)
   (:do next (let ((from (checked-code first)) (to (checked-code last))))
        ((code from)) (<= code to)
        (let ((variable (integer->char code)))) #t ((if (= code #xD7FF) #xE000 (+ code 1))))))

(define-generator :port
  "(:port name [(index name)] port [read])
A generator of what is read from the port, until its end."
  ((_ next variable port) (:port next variable port read))
  ((_ next variable port reader)
   (:do next (let ((source port) (take reader)))
        ((variable (take source))) (not (eof-object? variable)) (let ()) #t ((take source)))))

(define (dispatch dispatcher objects)
  (%check-procedure ':dispatched dispatcher)
  (let ((generator (dispatcher objects)))
    (if (procedure? generator) generator (%fail ':dispatched "no generator takes" objects))))

(define-generator :dispatched
  "(:dispatched name [(index name)] dispatcher operand ...)
A generator of the values of the procedure that the dispatcher gives for the list of operands."
  ((_ next variable dispatcher operand more ...)
   (:do next (let ((generator (dispatch dispatcher (list operand more ...))) (end (list 'end))))
        ((variable (generator end))) (not (eq? variable end)) (let ()) #t ((generator end)))))

(define-generator :
  "(: name [(index name)] operand ...)
A generator that is chosen by the types of the operands, such as :list or :range."
  ((_ next variable operand more ...)
   (:dispatched next variable (:-dispatch-ref) operand more ...)))

(define-syntax :generator-proc
  (syntax-rules ()
    "(:generator-proc (generator operand ...))
A procedure that gives the generator's next value, or its own argument when there is none."
    ((_ (generator operand ...)) (generator (loop->procedure variable) variable operand ...))))

(define-syntax loop->procedure
  (syntax-rules ()
    ((_ variable
        (outer (before ...) ((name start) ...) start? inner (each ...) enter? repeat? (step ...)))
     (let outer
       before ...
       (letrec* ((turn (lambda (name ...)
                         (lambda (end)
                           (if start?
                               (let inner
                                 each ...
                                 (set! pending values)
                                 (cond (enter? (when repeat? (set! pending (turn step ...)))
                                               variable)
                                       (else end)))
                               end))))
                 (pending (turn start ...)))
         (lambda (end) (pending end)))))))

(define (initial-dispatch objects)
  (define (all? valid? least most)
    (and (<= least (length objects) (or most (length objects)))
         (every?-ec (:list object objects) (valid? object))))
  (define (with-range make)
    (case (length objects)
      ((1) (make 0 (car objects) 1))
      ((2) (make (car objects) (cadr objects) 1))
      (else (apply make objects))))
  (cond ((null? objects) 'srfi-42)
        ((all? exact-integer? 1 3)
         (with-range (lambda (start stop step) (:generator-proc (:range start stop step)))))
        ((all? list? 1 #f) (:generator-proc (:list (apply append objects))))
        ((all? string? 1 1) (:generator-proc (:string (car objects))))
        ((all? string? 2 #f) (:generator-proc (:string (apply string-append objects))))
        ((all? vector? 1 1) (:generator-proc (:vector (car objects))))
        ((all? vector? 2 #f) (:generator-proc (:vector (apply vector-append objects))))
        ((all? real? 1 3)
         (with-range (lambda (start stop step) (:generator-proc (:real-range start stop step)))))
        ((all? char? 2 2) (:generator-proc (:char-range (car objects) (cadr objects))))
        ((not (input-port? (car objects))) #f)
        ((null? (cdr objects)) (:generator-proc (:port (car objects))))
        (else (and (procedure? (cadr objects))
                   (null? (cddr objects))
                   (:generator-proc (:port (car objects) (cadr objects)))))))

(define (make-initial-:-dispatch)
  "The dispatcher that : starts with."
  initial-dispatch)

(define-session-state current-dispatcher initial-dispatch)

(define (:-dispatch-ref)
  "The dispatcher that : uses."
  (current-dispatcher))

(define (:-dispatch-set! dispatcher)
  "Makes : use the dispatcher, in this session."
  (%check-procedure ':-dispatch-set! dispatcher)
  (current-dispatcher dispatcher))

(define (dispatch-union first second)
  "A dispatcher for the cases of both. It is an error if both take the same operands."
  (define (listed names) (if (list? names) names (list names)))
  (%check-procedure 'dispatch-union first)
  (%check-procedure 'dispatch-union second)
  (lambda (objects)
    (let* ((a (first objects)) (b (second objects)))
      (cond ((null? objects) (append (listed a) (listed b)))
            ((and a b) (%fail 'dispatch-union "both dispatchers take" objects))
            (else (or a b))))))
