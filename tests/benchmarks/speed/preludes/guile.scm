;;; What Guile lacks of the R7RS that the programs use.
(use-modules (srfi srfi-9) (srfi srfi-11)
             ((scheme base) #:select (exact inexact guard raise make-bytevector bytevector-u8-ref
                                      bytevector-u8-set!)))
