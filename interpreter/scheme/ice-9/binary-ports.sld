;;; For Guile's use-modules: the binary ports of R6RS.

(define-library (ice-9 binary-ports)
  (alias-for (only (rnrs io ports) eof-object open-bytevector-input-port open-bytevector-output-port
                   make-custom-binary-input-port make-custom-binary-output-port
                   make-custom-binary-input/output-port call-with-bytevector-output-port get-u8
                   lookahead-u8 get-bytevector-n get-bytevector-n! get-bytevector-some
                   get-bytevector-all put-u8 put-bytevector)))
