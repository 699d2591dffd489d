; For which k the feet of the perpendiculars from a point of the circumcircle span k times the area.
(declare-const k Real)
(assert (forall ((a1 Real) (a2 Real) (b1 Real) (b2 Real) (c1 Real) (c2 Real) (p1 Real) (p2 Real) (o1 Real) (o2 Real) (s Real) (t Real) (u Real)) (=> (and
  (= (+ (^ (- b1 o1) 2) (^ (- b2 o2) 2)) (+ (^ (- a1 o1) 2) (^ (- a2 o2) 2)))
  (= (+ (^ (- c1 o1) 2) (^ (- c2 o2) 2)) (+ (^ (- a1 o1) 2) (^ (- a2 o2) 2)))
  (= (+ (^ (- p1 o1) 2) (^ (- p2 o2) 2)) (+ (^ (- a1 o1) 2) (^ (- a2 o2) 2)))
  (distinct (- (* (- b1 a1) (- c2 a2)) (* (- b2 a2) (- c1 a1))) 0)
  (= (+ (* (- (+ a1 (* s (- b1 a1))) p1) (- b1 a1)) (* (- (+ a2 (* s (- b2 a2))) p2) (- b2 a2))) 0)
  (= (+ (* (- (+ b1 (* t (- c1 b1))) p1) (- c1 b1)) (* (- (+ b2 (* t (- c2 b2))) p2) (- c2 b2))) 0)
  (= (+ (* (- (+ c1 (* u (- a1 c1))) p1) (- a1 c1)) (* (- (+ c2 (* u (- a2 c2))) p2) (- a2 c2))) 0))
  (= (+ (* s t u) (* (- 1 s) (- 1 t) (- 1 u))) k))))
(apply qe)
