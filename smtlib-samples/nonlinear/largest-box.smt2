; Which volumes can an open box with a square base have, if it takes at most 12 units of card?
(set-logic NRA)
(declare-const volume Real)
(assert (exists ((side Real) (height Real)) (and
  (> side 0) (> height 0)
  (<= (+ (* side side) (* 4 side height)) 12)
  (= volume (* side side height)))))
(apply qe)
