; When does a block of memory hold 64 bytes that start at a multiple of 16?
(set-logic LIA)
(declare-const base Int)
(declare-const size Int)
(assert (exists ((start Int))
  (and (= (mod start 16) 0) (<= base start) (<= (+ start 64) (+ base size)))))
(apply qe)
