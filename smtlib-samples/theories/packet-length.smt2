; A packet has a header of 20 to 60 bytes, and up to 1,400 of data. Which lengths can it have?
(declare-const length (_ BitVec 16))
(get-qe (exists ((header (_ BitVec 8)) (data (_ BitVec 16)))
  (and (bvule #x14 header) (bvule header #x3c) (bvule data #x0578)
       (= length (bvadd ((_ zero_extend 8) header) data)))))
; Which length wraps around when it is padded to a multiple of four?
(assert (forall ((padded (_ BitVec 16)))
  (=> (and (bvuge padded length) (= ((_ extract 1 0) padded) #b00)) (= padded #x0000))))
(assert (not (= ((_ extract 1 0) length) #b11)))
(assert (distinct length #xfffe))
(check-sat)
(get-value (length))
