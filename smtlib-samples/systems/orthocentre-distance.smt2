; How far the orthocentre of a triangle with sides 13, 14 and 15 is from a corner.
(declare-const l Real)
(assert (exists ((a1 Real) (a2 Real) (b1 Real) (b2 Real) (c1 Real) (c2 Real) (h1 Real) (h2 Real)) (and
  (= (+ (^ (- a1 b1) 2) (^ (- a2 b2) 2)) 169)
  (= (+ (^ (- b1 c1) 2) (^ (- b2 c2) 2)) 196)
  (= (+ (^ (- c1 a1) 2) (^ (- c2 a2) 2)) 225)
  (= (+ (* (- h1 a1) (- b1 c1)) (* (- h2 a2) (- b2 c2))) 0)
  (= (+ (* (- h1 b1) (- c1 a1)) (* (- h2 b2) (- c2 a2))) 0)
  (= (+ (^ (- h1 a1) 2) (^ (- h2 a2) 2)) (* l l))
  (>= l 0))))
(apply qe)
