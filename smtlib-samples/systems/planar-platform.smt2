; A bar of length 2 hangs on legs from (0, 0) and (4, 0), and its middle is at height 2. The squares of the legs.
(declare-const l Real)
(declare-const m Real)
(assert (exists ((a1 Real) (a2 Real) (b1 Real) (b2 Real)) (and
  (= (+ (^ (- a1 b1) 2) (^ (- a2 b2) 2)) 4)
  (= (+ a2 b2) 4)
  (= (+ (^ a1 2) (^ a2 2)) l)
  (= (+ (^ (- b1 4) 2) (^ b2 2)) m)
  (= (+ a1 b1) 3))))
(apply qe)
