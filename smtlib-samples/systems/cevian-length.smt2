; A cevian divides the side of length 7 in the ratio t : 1 - t. The others are 5 and 4.
(declare-const t Real)
(declare-const l Real)
(assert (exists ((a1 Real) (a2 Real) (b1 Real) (b2 Real) (c1 Real) (c2 Real) (p1 Real) (p2 Real)) (and
  (= (+ (^ (- a1 b1) 2) (^ (- a2 b2) 2)) 25)
  (= (+ (^ (- a1 c1) 2) (^ (- a2 c2) 2)) 16)
  (= (+ (^ (- b1 c1) 2) (^ (- b2 c2) 2)) 49)
  (= p1 (+ b1 (* t (- c1 b1))))
  (= p2 (+ b2 (* t (- c2 b2))))
  (< 0 t 1)
  (= (+ (^ (- a1 p1) 2) (^ (- a2 p2) 2)) (* l l))
  (> l 0))))
(apply qe)
