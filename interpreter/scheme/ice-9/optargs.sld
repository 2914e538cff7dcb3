;;; For Guile's use-modules: optional and keyword parameters.

(define-library (ice-9 optargs)
  (alias-for (tarry common optionals)))
