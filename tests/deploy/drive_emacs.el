;;; Uses tarry-mode by its keys, and prints what it sees. -*- lexical-binding: t -*-

(defun say (text) (princ (format "%s\n" text)))
(defun press (keys) (call-interactively (key-binding (kbd keys))))

(defun await (pattern)
  "The text that matches PATTERN, once it is in the log."
  (with-current-buffer (get-buffer-create "*tarry*")
    (while (not (string-match pattern (buffer-string))) (accept-process-output nil 0.01))
    (match-string 0 (buffer-string))))

(defun evaluate (code)
  (goto-char (point-max))
  (insert "\n" code)
  (press "C-x C-e"))

(defun go-to-definition (name)
  (goto-char (point-max))
  (xref-find-definitions name)
  (say (format "line %d" (line-number-at-pos))))

(add-hook 'scheme-mode-hook #'tarry-mode)
(find-file (getenv "PROGRAM"))
(press "C-c C-k")
(say (await "=> .*"))

(goto-char (point-max))
(insert "scale-")
(completion-at-point)
(say (thing-at-point 'symbol))
(save-window-excursion (press "C-c C-d"))
(say (string-join (split-string (with-current-buffer "*tarry help*" (buffer-string))) " "))
(go-to-definition "scale-up")
(go-to-definition "rate")

(evaluate "(+ *1 1)")
(say (await "=> 43"))
(advice-add 'read-string :override (lambda (&rest _) "typed"))
(evaluate "(read-line)")
(say (await "=> \".*"))
(evaluate "(begin (display 'spinning) (flush-output-port) (let loop () (loop)))")
(await "spinning")
(press "C-c C-b")
(say (await "Interrupted"))
