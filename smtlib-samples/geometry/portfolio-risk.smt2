; The pairs of return and risk that a mix of three independent assets can have.
(set-logic NRA)
(declare-const gain Real)
(declare-const risk Real)
(assert
  (exists ((w1 Real) (w2 Real) (w3 Real) (v1 Real) (v2 Real) (v3 Real) (variance Real))
    (and (>= w1 0) (>= w2 0) (>= w3 0) (= (+ w1 w2 w3) 1) (= gain (+ w1 (* 2 w2) (* 4 w3)))
         (= v1 (* w1 w1)) (= v2 (* 4 w2 w2)) (= v3 (* 9 w3 w3)) (= variance (+ v1 v2 v3))
         (= (* risk risk) variance) (>= risk 0))))
(apply qe)
