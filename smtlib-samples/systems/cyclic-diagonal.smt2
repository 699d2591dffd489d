; A diagonal of a convex quadrilateral with sides 2, 3, 4 and 6 whose corners lie on a circle.
(declare-const e Real)
(assert (exists ((a1 Real) (a2 Real) (b1 Real) (b2 Real) (c1 Real) (c2 Real) (d1 Real) (d2 Real) (o1 Real) (o2 Real)) (and
  (= (+ (^ (- a1 b1) 2) (^ (- a2 b2) 2)) 4)
  (= (+ (^ (- b1 c1) 2) (^ (- b2 c2) 2)) 9)
  (= (+ (^ (- c1 d1) 2) (^ (- c2 d2) 2)) 16)
  (= (+ (^ (- d1 a1) 2) (^ (- d2 a2) 2)) 36)
  (= (+ (^ (- b1 o1) 2) (^ (- b2 o2) 2)) (+ (^ (- a1 o1) 2) (^ (- a2 o2) 2)))
  (= (+ (^ (- c1 o1) 2) (^ (- c2 o2) 2)) (+ (^ (- a1 o1) 2) (^ (- a2 o2) 2)))
  (= (+ (^ (- d1 o1) 2) (^ (- d2 o2) 2)) (+ (^ (- a1 o1) 2) (^ (- a2 o2) 2)))
  (< (* (- (* (- c1 a1) (- b2 a2)) (* (- c2 a2) (- b1 a1))) (- (* (- c1 a1) (- d2 a2)) (* (- c2 a2) (- d1 a1)))) 0)
  (= (+ (^ (- a1 c1) 2) (^ (- a2 c2) 2)) (* e e))
  (> e 0))))
(apply qe)
