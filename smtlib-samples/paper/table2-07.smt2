; Formula 7 of Table 2, from
; Wu, Zhu, Goharshady, An, Xia and Zhan, "Quantifier Elimination Meets Treewidth", TACAS 2026.
(set-logic NRA)
(assert (exists ((x1 Real) (x2 Real) (x3 Real) (x4 Real) (x5 Real) (x6 Real)) (and
  (>= (+ (* 8 x1 x2) (* 6 x1) (* 5 x3) 5) 0)
  (>= (+ (* (- 4) x1 x3) (* (- 10) x4 x4) (* 4 x4) 9) 0)
  (>= (+ (* 6 x3 x5) (* (- 3) x4 x5) (* 4 x4 x4) (* 8 x5 x5) (- 6)) 0)
  (>= (+ (* (- 5) x4 x5) (* 7 x4 x6) (* x5 x5) (- 5)) 0)
  (>= (+ (* (- 2) x2 x2) 6) 0)
  (>= (+ (* (- 10) x1 x3) (* (- 4) x3 x3) (* 5 x2) (* (- 7) x3) 2) 0))))
(apply qe)
