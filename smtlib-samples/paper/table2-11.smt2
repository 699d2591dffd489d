; Formula 11 of Table 2, with its misprinted subscripts corrected, from
; Wu, Zhu, Goharshady, An, Xia and Zhan, "Quantifier Elimination Meets Treewidth", TACAS 2026.
(set-logic NRA)
(assert (exists ((x1 Real) (x2 Real) (x3 Real) (x4 Real) (x5 Real) (x6 Real) (x7 Real) (x8 Real)) (and
  (>= (+ (* 10 x1 x2) (* 2 x2 x3) (* 4 x3 x4) 6) 0)
  (>= (+ (* (- 1) x1 x3) (* (- 9) x2 x3) (* 9 x2 x5) 9) 0)
  (>= (+ (* 3 x1 x6) (* (- 7) x2 x4) (* (- 2) x6 x6) (- 3)) 0)
  (>= (+ (* (- 5) x2 x6) (* 7 x2 x7) (* 8 x4 x6) (* 4 x4) (* (- 10) x7) (- 9)) 0)
  (>= (+ (* (- 6) x1 x4) (* (- 3) x3 x4) (* 3 x4 x8) (* 2 x1) (- 10)) 0)
  (>= (+ (* 7 x2 x2) (- 2)) 0))))
(apply qe)
