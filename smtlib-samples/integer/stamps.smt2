; Which amounts can be paid with stamps of 3 and 5?
(set-logic LIA)
(declare-const amount Int)
(assert (exists ((threes Int) (fives Int))
  (and (>= threes 0) (>= fives 0) (= amount (+ (* 3 threes) (* 5 fives))))))
(apply qe)
