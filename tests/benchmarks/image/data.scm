;;; Data of several kinds, for Tarry and for Chez Scheme. Each takes about so many megabytes in both.

(define (build count make)
  (do ((i 0 (+ i 1)) (items '() (cons (make i) items))) ((= i count) items)))

(define (lists megabytes)
  (build (* megabytes 649) (lambda (i) (build 100 (lambda (j) (* i j))))))

(define (rows megabytes)
  (let ((kinds '#(red green blue)))
    (list->vector
     (build (* megabytes 7710)
            (lambda (i)
              (vector i (string-append "name " (number->string (+ i 1000000)))
                      (vector-ref kinds (remainder i 3)) (+ i 0.5) (list i #\a)))))))

;; Each node refers to two earlier ones, far apart.
(define (graph megabytes)
  (let* ((count (* megabytes 26214))
         (nodes (make-vector count #f)))
    (do ((i 1 (+ i 1))) ((= i count) nodes)
      (vector-set! nodes i (vector i (vector-ref nodes (remainder (* i 7919) (+ (quotient i 2) 1)))
                                   (vector-ref nodes (remainder (* i i 31) (+ (quotient i 3) 7))))))))

(define (bytes megabytes)
  (build megabytes (lambda (i) (make-bytevector 1048576 (remainder i 256)))))
