;;; tarry.el --- Evaluate Scheme in Tarry -*- lexical-binding: t -*-

;; Package-Requires: ((emacs "28"))

;;; Commentary:

;; A small nREPL client, which needs nothing but Emacs.  In your init file:
;;
;;   (load "/usr/share/tarry/editors/tarry.el")
;;   (add-hook 'scheme-mode-hook #'tarry-mode)
;;
;; The first evaluation starts `tarry-command'.  Completion, eldoc and xref then use its session.

;;; Code:

(require 'cl-lib)
(require 'compile)
(require 'subr-x)
(require 'url-util)
(require 'xref)

(defcustom tarry-command '("tarry" "nrepl")
  "The command to start.  Add --server, --tls and --session to work on a server."
  :type '(repeat string)
  :group 'scheme)

(defvar tarry--server nil "The process of `tarry-command'.")
(defvar tarry--connection nil)
(defvar tarry--session nil)
(defvar tarry--last-id 0)
(defvar tarry--handlers (make-hash-table) "From a request's id to the function for its replies.")

;;;; Bencode.  A dictionary is an alist whose keys are symbols.

(defun tarry--encode (value)
  (cond ((integerp value) (format "i%de" value))
        ((symbolp value) (tarry--encode (symbol-name value)))
        ((stringp value) (let ((bytes (encode-coding-string value 'utf-8-unix)))
                           (concat (number-to-string (length bytes)) ":" bytes)))
        (t (concat "d" (mapconcat #'tarry--encode value "") "e"))))

(defun tarry--decode ()
  "Read the value at point, or throw `incomplete'."
  (cond ((looking-at "i\\(-?[0-9]+\\)e")
         (goto-char (match-end 0))
         (string-to-number (match-string 1)))
        ((looking-at "\\([0-9]+\\):")
         (let ((start (match-end 0))
               (end (+ (match-end 0) (string-to-number (match-string 1)))))
           (when (> end (point-max)) (throw 'incomplete nil))
           (goto-char end)
           (decode-coding-string (buffer-substring start end) 'utf-8-unix)))
        ((memq (char-after) '(?l ?d))
         (let* ((is-list (eq (prog1 (char-after) (forward-char)) ?l))
                (items (cl-loop until (eq (char-after) ?e) collect (tarry--decode))))
           (forward-char)
           (if is-list items (cl-loop for (k v) on items by #'cddr collect (cons (intern k) v)))))
        (t (throw 'incomplete nil))))

;;;; The connection.

(defun tarry--receive (process bytes)
  (let (replies)
    (with-current-buffer (process-buffer process)
      (goto-char (point-max))
      (insert bytes)
      (goto-char (point-min))
      (catch 'incomplete
        (while t
          (push (tarry--decode) replies)
          (delete-region (point-min) (point)))))
    (dolist (reply (nreverse replies))
      (let-alist reply
        (let ((handler (gethash .id tarry--handlers #'ignore)))
          (when (member "done" .status) (remhash .id tarry--handlers))
          (funcall handler reply))))))

(defun tarry--send (handler &rest fields)
  "Send FIELDS, which are keys and values, and call HANDLER with each reply."
  (puthash (cl-incf tarry--last-id) handler tarry--handlers)
  (process-send-string
   tarry--connection
   (tarry--encode `(id ,tarry--last-id session ,(or tarry--session "") ,@fields))))

(defun tarry--ask (&rest fields)
  "The one reply to FIELDS, or nil if there is no connection."
  (when (process-live-p tarry--connection)
    (let (answer)
      (apply #'tarry--send (lambda (reply) (setq answer reply)) fields)
      (with-timeout (10 (user-error "Tarry does not answer"))
        (while (and (not answer) (process-live-p tarry--connection))
          (accept-process-output tarry--connection 0.1)))
      answer)))

(defun tarry-connect (host port)
  "Connect to the nREPL listener at HOST and PORT, and make a session."
  (interactive (list (read-string "Host: " "127.0.0.1") (read-number "Port: " 7888)))
  (when tarry--connection (tarry-quit))
  (with-current-buffer (get-buffer-create " *tarry connection*")
    (erase-buffer)
    (set-buffer-multibyte nil)
    (setq tarry--connection
          (make-network-process :name "tarry" :host host :service port :coding 'binary :noquery t
                                :buffer (current-buffer) :filter #'tarry--receive
                                :sentinel #'ignore)))
  (let-alist (tarry--ask 'op "clone")
    (unless (setq tarry--session .new-session)
      (tarry-quit)
      (user-error "Tarry: %s" (or .err "the connection closed")))))

(defun tarry-start ()
  "Start `tarry-command' in this buffer's folder, and connect to it."
  (interactive)
  (tarry-quit)
  (let ((output "")
        (started "nrepl://\\(.*\\):\\([0-9]+\\)\n"))
    (setq tarry--server
          (make-process :name "tarry server" :command (append tarry-command '("--supervised"))
                        :connection-type 'pipe :noquery t :sentinel #'ignore
                        :filter (lambda (_ text) (setq output (concat output text)))))
    (while (and (not (string-match started output)) (accept-process-output tarry--server)))
    (unless (string-match started output) (user-error "%s" (string-trim output)))
    (tarry-connect (match-string 1 output) (string-to-number (match-string 2 output)))))

(defun tarry-quit ()
  "Close the session, and stop the command if Emacs started it."
  (interactive)
  (when tarry--session (ignore-errors (tarry--ask 'op "close")))
  (when tarry--connection (delete-process tarry--connection))
  (when (process-live-p tarry--server) (process-send-eof tarry--server))
  (clrhash tarry--handlers)
  (setq tarry--connection nil tarry--server nil tarry--session nil))

(add-hook 'kill-emacs-hook #'tarry-quit)

;;;; Evaluating.

(defun tarry--log (text &optional show)
  "Add TEXT to the buffer *tarry*, where `next-error' finds errors.
With SHOW, display it."
  (with-current-buffer (get-buffer-create "*tarry*")
    (unless compilation-minor-mode (compilation-minor-mode))
    (goto-char (point-max))
    (insert text)
    (when-let* ((window (if show (display-buffer (current-buffer)) (get-buffer-window))))
      (set-window-point window (point)))))

(defun tarry--give-input ()
  (tarry--send #'ignore 'op "stdin"
               'stdin (condition-case nil (concat (read-string "Input: ") "\n") (quit ""))))

(defun tarry--show (reply)
  (let-alist reply
    (when (or .out .err) (tarry--log (or .out .err) t))
    (when .value
      (tarry--log (concat "=> " .value "\n"))
      (message "=> %s" (truncate-string-to-width .value 500 nil nil t)))
    (when (member "need-input" .status) (run-at-time 0 nil #'tarry--give-input))
    (when (member "interrupted" .status) (tarry--log "Interrupted\n" t))))

(defun tarry-eval-region (start end)
  "Evaluate the text from START to END."
  (interactive "r")
  (unless (process-live-p tarry--connection) (tarry-start))
  (tarry--send #'tarry--show 'op "eval" 'code (buffer-substring-no-properties start end)
               'file (if buffer-file-name (file-local-name buffer-file-name) "<buffer>")
               'line (line-number-at-pos start t)
               'column (save-excursion (goto-char start) (- start (line-beginning-position) -1))))

(defun tarry-eval-buffer ()
  "Evaluate the buffer."
  (interactive)
  (tarry-eval-region (point-min) (point-max)))

(defun tarry-eval-defun ()
  "Evaluate the top-level form around point."
  (interactive)
  (save-excursion
    (end-of-defun)
    (let ((end (point))) (beginning-of-defun) (tarry-eval-region (point) end))))

(defun tarry-eval-last-sexp ()
  "Evaluate the expression before point."
  (interactive)
  (tarry-eval-region (save-excursion (backward-sexp) (point)) (point)))

(defun tarry-interrupt ()
  "Stop the evaluation in progress."
  (interactive)
  (tarry--ask 'op "interrupt"))

;;;; Names.

(defun tarry--info (name)
  (and name (alist-get 'info (tarry--ask 'op "lookup" 'sym name))))

(defun tarry-describe (name)
  "Show the documentation of NAME, by default the one at point."
  (interactive (list (or (thing-at-point 'symbol t) (read-string "Describe: "))))
  (unless (process-live-p tarry--connection) (tarry-start))
  (let-alist (or (tarry--info name) (user-error "%s is not bound" name))
    (with-help-window "*tarry help*" (princ (concat (or .arglists-str name) "\n\n" .doc)))))

(defun tarry-eldoc (&rest _)
  "How to call the operator of the list around point."
  (when-let* ((start (nth 1 (syntax-ppss))))
    (alist-get 'arglists-str
               (tarry--info (save-excursion (goto-char (1+ start)) (thing-at-point 'symbol t))))))

(defun tarry-completion-at-point ()
  "Complete the name at point."
  (when-let* (((process-live-p tarry--connection))
              (bounds (bounds-of-thing-at-point 'symbol)))
    (list (car bounds) (cdr bounds)
          (completion-table-dynamic
           (lambda (prefix)
             (mapcar (lambda (entry) (alist-get 'candidate entry))
                     (alist-get 'completions (tarry--ask 'op "completions" 'prefix prefix))))))))

(defun tarry-xref-backend ()
  "The back end for xref, once there is a session."
  (and (process-live-p tarry--connection) 'tarry))

(cl-defmethod xref-backend-identifier-completion-table ((_ (eql 'tarry))) nil)

(cl-defmethod xref-backend-definitions ((_ (eql 'tarry)) name)
  (let-alist (tarry--info name)
    (when .file
      (let ((file (replace-regexp-in-string "%.." #'url-unhex-string
                                            (string-remove-prefix "file:" .file) t t)))
        (list (xref-make name (xref-make-file-location file .line (1- .column))))))))

;;;###autoload
(define-minor-mode tarry-mode
  "Evaluate Scheme in Tarry, and complete, explain and find its names.
\\{tarry-mode-map}"
  :lighter " Tarry"
  :keymap `((,(kbd "C-x C-e") . tarry-eval-last-sexp)
            (,(kbd "C-M-x") . tarry-eval-defun)
            (,(kbd "C-c C-r") . tarry-eval-region)
            (,(kbd "C-c C-k") . tarry-eval-buffer)
            (,(kbd "C-c C-b") . tarry-interrupt)
            (,(kbd "C-c C-d") . tarry-describe)
            (,(kbd "C-c C-q") . tarry-quit))
  (pcase-dolist (`(,hook . ,function) '((completion-at-point-functions . tarry-completion-at-point)
                                        (eldoc-documentation-functions . tarry-eldoc)
                                        (xref-backend-functions . tarry-xref-backend)))
    (if tarry-mode (add-hook hook function nil t) (remove-hook hook function t))))

(provide 'tarry)
;;; tarry.el ends here
