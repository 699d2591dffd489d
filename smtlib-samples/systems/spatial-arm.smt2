; Where the tip of an arm can be that turns about a vertical axis and has links 3 and 2.
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (exists ((c0 Real) (s0 Real) (c1 Real) (s1 Real) (c2 Real) (s2 Real) (r Real)) (and
  (= (+ (^ c0 2) (^ s0 2)) 1)
  (= (+ (^ c1 2) (^ s1 2)) 1)
  (= (+ (^ c2 2) (^ s2 2)) 1)
  (= r (+ (* 3 c1) (* 2 (- (* c1 c2) (* s1 s2)))))
  (= z (+ 1 (* 3 s1) (* 2 (+ (* s1 c2) (* c1 s2)))))
  (= x (* r c0))
  (= y (* r s0)))))
(apply qe)
