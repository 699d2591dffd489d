; Formula 8 of Table 2, from
; Wu, Zhu, Goharshady, An, Xia and Zhan, "Quantifier Elimination Meets Treewidth", TACAS 2026.
(set-logic NRA)
(assert (exists ((x1 Real) (x2 Real) (x3 Real) (x4 Real) (x5 Real) (x6 Real) (x7 Real)) (and
  (>= (+ (* (- 8) x1 x2 x2) (* 5 x1 x3 x3) (* x4 x4) 7) 0)
  (>= (+ (* 7 x1 x2 x4) (* (- 9) x2 x2) (* (- 2) x5 x5) 5) 0)
  (>= (+ (* (- 2) x1 x1 x6) (* (- 6) x4 x5) (- 8)) 0)
  (>= (+ (* (- 9) x2 x7 x7) (* 6 x1 x4) (- 9)) 0))))
(apply qe)
