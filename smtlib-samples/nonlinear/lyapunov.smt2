; For which gains k is x^2 + y^2 a strict Lyapunov function of x' = -x + ky, y' = -2y?
(set-logic NRA)
(declare-const k Real)
(assert (forall ((x Real) (y Real)) (=> (or (distinct x 0) (distinct y 0))
  (< (+ (* x (- (* k y) x)) (* y (* (- 2) y))) 0))))
(apply qe)
