;;; For Guile's use-modules: escapes. It has no prompts.

(define-library (ice-9 control)
  (alias-for (only (tarry common basics) let/ec call/ec call-with-escape-continuation)))
