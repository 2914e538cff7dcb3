;;; Binary trees, as each of two threads runs them. native_trees.cc does the same in C++.

(define (make-tree depth)
  (if (= depth 0) (cons #f #f) (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))

(define (tree-size tree)
  (if (car tree) (+ 1 (tree-size (car tree)) (tree-size (cdr tree))) 1))

(define (count-trees depth count)
  (do ((i 0 (+ i 1)) (nodes 0 (+ nodes (tree-size (make-tree depth))))) ((= i count) nodes)))

;; Returns how many nodes it has made.
(define (binary-trees deepest)
  (let ((long-lived (make-tree deepest)))
    (do ((depth 4 (+ depth 2))
         (nodes 0 (+ nodes (count-trees depth (expt 2 (+ (- deepest depth) 4))))))
        ((> depth deepest) (+ nodes (tree-size long-lived))))))
