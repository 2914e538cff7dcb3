;;; steady.scm MEGABYTES: keeps that much alive in 16 KB trees, and replaces them at random until it
;;; has been through the heap six times. Prints the live bytes, the most bytes that the process had
;;; resident, the longest gap between two replacements after the first two passes, and the seconds of
;;; the fastest of three collections that stop the program.

(define count (* 64 (string->number (cadr (command-line)))))
(define table (make-vector count #f))

(define (make-tree depth)
  (if (= depth 0) '() (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))

(define (seconds jiffies) (/ jiffies (inexact (jiffies-per-second))))

(define (churn steps seed)
  (let loop ((steps steps) (seed seed) (last (current-jiffy)) (longest 0))
    (vector-set! table (modulo seed count) (make-tree 10))
    (let ((now (current-jiffy)))
      (if (= steps 0)
          (seconds longest)
          (loop (- steps 1) (modulo (* seed 48271) 2147483647) now (max longest (- now last)))))))

(define (peak-resident-bytes)
  (with-input-from-file "/proc/self/status"
    (lambda ()
      (let search ((line (read-line)))
        (if (string=? (substring line 0 6) "VmHWM:")
            (* 1024 (read (open-input-string (string-copy line 6))))
            (search (read-line)))))))

(define (time-collection)
  (let ((start (current-jiffy)))
    (collect)
    (seconds (- (current-jiffy) start))))

(do ((i 0 (+ i 1))) ((= i count)) (vector-set! table i (make-tree 10)))
(churn (* 2 count) 1)
(define longest-gap (churn (* 4 count) 2))
(define resident (peak-resident-bytes))
(define stopped (min (time-collection) (time-collection) (time-collection)))
(for-each (lambda (field) (write field) (display " "))
          (list (cdr (assq 'live-bytes (memory-stats))) resident longest-gap stopped))
(newline)
