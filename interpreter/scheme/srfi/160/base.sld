;;; SRFI 160: the basic procedures of all twelve types of numeric vector, and of vectors of bits.

(define-library (srfi 160 base)
  (alias-for (srfi 160 private u8) (srfi 160 private s8) (srfi 160 private u16)
             (srfi 160 private s16) (srfi 160 private u32) (srfi 160 private s32)
             (srfi 160 private u64) (srfi 160 private s64) (srfi 160 private f32)
             (srfi 160 private f64) (srfi 160 private c64) (srfi 160 private c128)
             (srfi 160 private bits)))
