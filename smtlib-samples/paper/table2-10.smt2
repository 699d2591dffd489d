; Formula 10 of Table 2, from
; Wu, Zhu, Goharshady, An, Xia and Zhan, "Quantifier Elimination Meets Treewidth", TACAS 2026.
(set-logic NRA)
(assert (exists ((x1 Real) (x2 Real) (x3 Real) (x4 Real) (x5 Real) (x6 Real) (x7 Real) (x8 Real)) (and
  (>= (+ (* 10 x1 x1 x2 x3) (* 8 x1 x1 x1 x1) (* (- 7) x1 x2 x2) (* 8 x1 x1 x2) (* 10 x1 x1) (* 10 x2 x2)) 0)
  (>= (+ (* 5 x3 x4 x4 x4) (* 10 x4 x4 x4 x4) (* 4 x3 x5 x5) (* 2 x5 x5 x5)) 0)
  (>= (+ (* 5 x3 x4 x4 x7) (* (- 4) x3 x3 x4) (* (- 9) x4 x4 x4) (* 4 x3 x7) (* 4 x3) (* 8 x7)) 0)
  (>= (+ (* 2 x4 x5 x5 x6) (* 2 x4 x4 x4 x6) (* 3 x4 x4 x5) (* 4 x4 x4 x4) (* 7 x4 x6) (* (- 10) x5)) 0)
  (>= (+ (* 10 x4 x8 x8 x8) (* (- 3) x4 x8 x8) (* (- 9) x4 x4 x4) (* 3 x8 x8)) 0))))
(apply qe)
