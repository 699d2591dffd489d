; From which positions and speeds can a cart stop at the origin in three steps of bounded thrust?
(set-logic LRA)
(declare-const p0 Real)
(declare-const v0 Real)
(define-fun step ((p Real) (v Real) (u Real) (next-p Real) (next-v Real)) Bool
  (and (<= (- 1) u 1) (= next-p (+ p v (/ u 2))) (= next-v (+ v u))))
(assert (exists ((u0 Real) (p1 Real) (v1 Real) (u1 Real) (p2 Real) (v2 Real) (u2 Real))
  (and (step p0 v0 u0 p1 v1) (step p1 v1 u1 p2 v2) (step p2 v2 u2 0.0 0.0))))
(apply qe)
