; Five atoms in a chain with unit bonds and right angles. The square of the distance of the first and the fourth.
(declare-const e Real)
(assert (exists ((a1 Real) (a2 Real) (a3 Real) (b1 Real) (b2 Real) (b3 Real) (c1 Real) (c2 Real) (c3 Real) (d1 Real) (d2 Real) (d3 Real) (f1 Real) (f2 Real) (f3 Real)) (and
  (= (+ (^ (- a1 b1) 2) (^ (- a2 b2) 2) (^ (- a3 b3) 2)) 1)
  (= (+ (^ (- b1 c1) 2) (^ (- b2 c2) 2) (^ (- b3 c3) 2)) 1)
  (= (+ (^ (- c1 d1) 2) (^ (- c2 d2) 2) (^ (- c3 d3) 2)) 1)
  (= (+ (^ (- d1 f1) 2) (^ (- d2 f2) 2) (^ (- d3 f3) 2)) 1)
  (= (+ (^ (- a1 c1) 2) (^ (- a2 c2) 2) (^ (- a3 c3) 2)) 2)
  (= (+ (^ (- b1 d1) 2) (^ (- b2 d2) 2) (^ (- b3 d3) 2)) 2)
  (= (+ (^ (- c1 f1) 2) (^ (- c2 f2) 2) (^ (- c3 f3) 2)) 2)
  (= (+ (^ (- a1 f1) 2) (^ (- a2 f2) 2) (^ (- a3 f3) 2)) 3)
  (= (+ (^ (- a1 d1) 2) (^ (- a2 d2) 2) (^ (- a3 d3) 2)) e))))
(apply qe)
