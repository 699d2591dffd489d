; Formula 9 of Table 2, from
; Wu, Zhu, Goharshady, An, Xia and Zhan, "Quantifier Elimination Meets Treewidth", TACAS 2026.
(set-logic NRA)
(assert (exists ((x1 Real) (x2 Real) (x3 Real) (x4 Real) (x5 Real) (x6 Real) (x7 Real)) (and
  (>= (+ (* 7 x1 x3) (* 2 x2 x3) (* 7 x2 x2) (* (- 8) x3 x3) (* 4 x2) (* 10 x3)) 0)
  (>= (+ (* (- 5) x2 x3) (* (- 1) x3 x5) (* 7 x5 x5) (* (- 3) x2)) 0)
  (>= (+ (* 7 x2 x2) (* 3 x4 x4) (* 4 x5 x5) (* (- 10) x4) (* 6 x5)) 0)
  (>= (+ (* (- 1) x1 x6) (* 2 x1 x1) (* 4 x6)) 0)
  (>= (+ (* 9 x4 x7) (* (- 10) x4)) 0))))
(apply qe)
