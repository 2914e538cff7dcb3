;;; (tarry common): the names that most Schemes and textbooks take for granted. They lie in small
;;; libraries, so that a session which uses one name loads little else.

(define-library (tarry common)
  (alias-for (tarry common basics) (tarry common lists) (tarry common sorting) (tarry common random)
             (tarry common strings) (tarry common ports) (tarry common streams)
             (tarry common structures) (tarry common tables) (tarry common optionals)
             (tarry common system) (rnrs hashtables) (tarry format)))
