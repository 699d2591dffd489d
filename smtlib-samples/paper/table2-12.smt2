; Formula 12 of Table 2, with its misprinted subscripts corrected, from
; Wu, Zhu, Goharshady, An, Xia and Zhan, "Quantifier Elimination Meets Treewidth", TACAS 2026.
(set-logic NRA)
(assert (exists ((x1 Real) (x2 Real) (x3 Real) (x4 Real) (x5 Real) (x6 Real) (x7 Real) (x8 Real) (x9 Real)) (and
  (>= (+ (* (- 1) x1 x4) (* 5 x1 x1) (* x2 x3) 9) 0)
  (>= (+ (* (- 8) x1 x1) (* (- 5) x2 x2) (* (- 8) x3 x5) (* (- 10) x3) 7) 0)
  (>= (+ (* (- 9) x1 x2) (* (- 6) x1 x5) (* (- 3) x6 x6) (* (- 9) x1) (- 9)) 0)
  (>= (+ (* 7 x1 x7) (* 10 x2 x5) (* 4 x2 x2) (- 3)) 0)
  (>= (+ (* (- 8) x1 x2) (* 7 x5 x8) 8) 0)
  (>= (+ (* 9 x3 x5) (* 8 x3 x9) (* 2 x1) (- 5)) 0)
  (>= (+ (* 2 x1 x1) (* (- 2) x2 x2) (* 5 x5 x7) 1) 0)
  (>= (+ (* x2 x4) 1) 0)
  (>= (+ (* (- 3) x3 x3) 5) 0)
  (>= (+ (* (- 3) x1 x2) (* (- 6) x1 x1) (- 4)) 0))))
(apply qe)
