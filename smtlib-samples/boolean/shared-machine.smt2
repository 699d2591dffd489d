; Jobs of length 3 and 5 need the same machine from time 0. Which deadlines can both meet?
(set-logic LRA)
(declare-const due1 Real)
(declare-const due2 Real)
(assert (exists ((start1 Real) (start2 Real)) (and
  (>= start1 0) (<= (+ start1 3) due1)
  (>= start2 0) (<= (+ start2 5) due2)
  (or (<= (+ start1 3) start2) (<= (+ start2 5) start1)))))
(apply qe)
