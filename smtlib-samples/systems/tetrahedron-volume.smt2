; The volume of a tetrahedron with six known edges.
(declare-const v Real)
(assert (exists ((a1 Real) (a2 Real) (a3 Real) (b1 Real) (b2 Real) (b3 Real) (c1 Real) (c2 Real) (c3 Real) (d1 Real) (d2 Real) (d3 Real)) (and
  (= (+ (^ (- a1 b1) 2) (^ (- a2 b2) 2) (^ (- a3 b3) 2)) 9)
  (= (+ (^ (- a1 c1) 2) (^ (- a2 c2) 2) (^ (- a3 c3) 2)) 16)
  (= (+ (^ (- a1 d1) 2) (^ (- a2 d2) 2) (^ (- a3 d3) 2)) 25)
  (= (+ (^ (- b1 c1) 2) (^ (- b2 c2) 2) (^ (- b3 c3) 2)) 20)
  (= (+ (^ (- b1 d1) 2) (^ (- b2 d2) 2) (^ (- b3 d3) 2)) 18)
  (= (+ (^ (- c1 d1) 2) (^ (- c2 d2) 2) (^ (- c3 d3) 2)) 13)
  (= (* 6 v) (+ (* (- b1 a1) (- (* (- c2 a2) (- d3 a3)) (* (- c3 a3) (- d2 a2)))) (* (- b2 a2) (- (* (- c3 a3) (- d1 a1)) (* (- c1 a1) (- d3 a3)))) (* (- b3 a3) (- (* (- c1 a1) (- d2 a2)) (* (- c2 a2) (- d1 a1))))))
  (> v 0))))
(apply qe)
