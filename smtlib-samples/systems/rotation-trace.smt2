; The trace of a rotation in space that has a known entry.
(declare-const t Real)
(assert (exists ((u1 Real) (u2 Real) (u3 Real) (v1 Real) (v2 Real) (v3 Real) (w1 Real) (w2 Real) (w3 Real)) (and
  (= (+ (^ u1 2) (^ u2 2) (^ u3 2)) 1)
  (= (+ (^ v1 2) (^ v2 2) (^ v3 2)) 1)
  (= (+ (^ w1 2) (^ w2 2) (^ w3 2)) 1)
  (= (+ (* u1 v1) (* u2 v2) (* u3 v3)) 0)
  (= (+ (* v1 w1) (* v2 w2) (* v3 w3)) 0)
  (= (+ (* u1 w1) (* u2 w2) (* u3 w3)) 0)
  (= (+ (* u1 (- (* v2 w3) (* v3 w2))) (* u2 (- (* v3 w1) (* v1 w3))) (* u3 (- (* v1 w2) (* v2 w1)))) 1)
  (= (* 2 w3) 1)
  (= t (+ u1 v2 w3)))))
(apply qe)
