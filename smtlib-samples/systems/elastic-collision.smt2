; The speed of a ball of mass 1 and speed 3, after it has hit one of mass m at rest, in space.
(declare-const m Real)
(declare-const s Real)
(assert (exists ((u1 Real) (u2 Real) (u3 Real) (v1 Real) (v2 Real) (v3 Real) (w1 Real) (w2 Real) (w3 Real)) (and
  (> m 0)
  (= (+ (^ u1 2) (^ u2 2) (^ u3 2)) 9)
  (= u1 (+ v1 (* m w1)))
  (= u2 (+ v2 (* m w2)))
  (= u3 (+ v3 (* m w3)))
  (= (+ (^ u1 2) (^ u2 2) (^ u3 2)) (+ (^ v1 2) (^ v2 2) (^ v3 2) (* m (+ (^ w1 2) (^ w2 2) (^ w3 2)))))
  (= (* s s) (+ (^ v1 2) (^ v2 2) (^ v3 2)))
  (>= s 0))))
(apply qe)
