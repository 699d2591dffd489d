; The returns m and variances v of portfolios of eight independent assets.
(declare-const m Real)
(declare-const v Real)
(assert (exists ((x1 Real) (x2 Real) (x3 Real) (x4 Real) (x5 Real) (x6 Real) (x7 Real) (x8 Real)) (and
  (= (+ x1 x2 x3 x4 x5 x6 x7 x8) 1)
  (= m (+ (* 1 x1) (* 2 x2) (* 3 x3) (* 4 x4) (* 5 x5) (* 6 x6) (* 7 x7) (* 8 x8)))
  (= v (+ (* 2 (^ x1 2)) (* 3 (^ x2 2)) (* 6 (^ x3 2)) (* 11 (^ x4 2)) (* 18 (^ x5 2)) (* 27 (^ x6 2)) (* 38 (^ x7 2)) (* 51 (^ x8 2)))))))
(apply qe)
