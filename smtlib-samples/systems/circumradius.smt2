; The radius of the circle through the corners of a triangle with sides 4, 5 and 6.
(declare-const r Real)
(assert (exists ((a1 Real) (a2 Real) (b1 Real) (b2 Real) (c1 Real) (c2 Real) (o1 Real) (o2 Real)) (and
  (= (+ (^ (- a1 b1) 2) (^ (- a2 b2) 2)) 16)
  (= (+ (^ (- b1 c1) 2) (^ (- b2 c2) 2)) 25)
  (= (+ (^ (- c1 a1) 2) (^ (- c2 a2) 2)) 36)
  (= (+ (^ (- a1 o1) 2) (^ (- a2 o2) 2)) (* r r))
  (= (+ (^ (- b1 o1) 2) (^ (- b2 o2) 2)) (* r r))
  (= (+ (^ (- c1 o1) 2) (^ (- c2 o2) 2)) (* r r))
  (> r 0))))
(apply qe)
