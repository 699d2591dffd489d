; Three vectors in space have lengths 1, 2 and 3, and two known products. The square of their sum.
(declare-const q Real)
(assert (exists ((u1 Real) (u2 Real) (u3 Real) (v1 Real) (v2 Real) (v3 Real) (w1 Real) (w2 Real) (w3 Real)) (and
  (= (+ (^ u1 2) (^ u2 2) (^ u3 2)) 1)
  (= (+ (^ v1 2) (^ v2 2) (^ v3 2)) 4)
  (= (+ (^ w1 2) (^ w2 2) (^ w3 2)) 9)
  (= (+ (* u1 v1) (* u2 v2) (* u3 v3)) 1)
  (= (+ (* v1 w1) (* v2 w2) (* v3 w3)) 2)
  (= q (+ (^ (+ u1 v1 w1) 2) (^ (+ u2 v2 w2) 2) (^ (+ u3 v3 w3) 2))))))
(apply qe)
