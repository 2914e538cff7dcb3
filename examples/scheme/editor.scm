;;; A line editor for many versions of one file at once, after Kosinski's P-EDIT.
;;;
;;; Each line carries a condition, such as (and linux (not debug)). The mask is another, and says
;;; which versions are being edited. A line is in view if it belongs to any of them, and an edit
;;; changes only them. Commands are read from standard input:
;;;
;;;   (mask CONDITION)   (insert AFTER-LINE "text")   (delete LINE)   (print)   (undo [COMMANDS])

(import (scheme base) (scheme read) (scheme write) (srfi 1) (tarry control) (tarry undo))

;;; Conditions.

(define (variables condition)
  (cond ((symbol? condition) (list condition))
        ((pair? condition) (delete-duplicates (append-map variables (cdr condition))))
        (else '())))

(define (holds? condition true-variables)
  (define (part-holds? part) (holds? part true-variables))
  (cond ((boolean? condition) condition)
        ((symbol? condition) (memq condition true-variables))
        (else (case (car condition)
                ((not) (not (part-holds? (cadr condition))))
                ((and) (every part-holds? (cdr condition)))
                ((or) (any part-holds? (cdr condition)))
                (else (error "not a condition:" condition))))))

(define (possible? condition)
  (let try ((open (variables condition)) (true-variables '()))
    (if (null? open)
        (holds? condition true-variables)
        (or (try (cdr open) true-variables)
            (try (cdr open) (cons (car open) true-variables))))))

(define (implies? a b) (not (possible? `(and ,a (not ,b)))))

(define (both a b)
  (cond ((implies? a b) a)
        ((implies? b a) b)
        (else `(and ,a ,b))))

;;; The file. It is changed in place, and nothing here knows about undo.

(define-record-type line
  (make-line text condition)
  line?
  (text line-text)
  (condition line-condition set-line-condition!))

(define mask #t)
(define file (list 'top))

(define (in-view? line) (possible? `(and ,mask ,(line-condition line))))

;; The pair that holds the line with this number in the view. Line 0 is the top.
(define (seek number)
  (let next ((at file) (left number))
    (cond ((eqv? left 0) at)
          ((null? (cdr at)) (throw 'refused "there is no such line"))
          (else (next (cdr at) (if (in-view? (cadr at)) (- left 1) left))))))

(define (insert! after text)
  (let ((at (seek after)))
    (set-cdr! at (cons (make-line text mask) (cdr at)))))

(define (delete! number)
  (let ((line (car (seek number))))
    (set-line-condition! line (both (line-condition line) `(not ,mask)))))

;; A line that only some of the masked versions have is shown with its condition.
(define (print-view)
  (fold (lambda (line number)
          (for-each display (list number " " (line-text line)))
          (unless (implies? mask (line-condition line))
            (for-each display (list "    if " (line-condition line))))
          (newline)
          (+ number 1))
        1
        (filter in-view? (cdr file))))

;;; Commands. The history is an argument, so undo! leaves it alone, and an undo can be undone.

(define (obey command history)
  (case (car command)
    ((mask) (set! mask (cadr command))
            (unless (possible? mask) (throw 'refused "that mask fits no version")))
    ((insert) (apply insert! (cdr command)))
    ((delete) (apply delete! (cdr command)))
    ((undo) (let ((count (if (null? (cdr command)) 1 (cadr command))))
              (unless (<= 1 count (length history)) (throw 'refused "there is nothing to undo"))
              (undo! (list-ref history (- count 1)))))
    (else (throw 'refused "there is no such command")))
  #f)

(let edit ((command (read)) (history '()))
  (cond ((eof-object? command))
        ((equal? command '(print))
         (print-view)
         (edit (read) history))
        (else
         (let* ((before (checkpoint))
                (refusal (catch 'refused
                           (guard (failure (#t "that makes no sense")) (obey command history)))))
           (when refusal
             (undo! before)
             (for-each display (list "? " refusal "\n")))
           (edit (read) (if refusal history (cons before history)))))))
