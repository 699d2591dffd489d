; Two workshops make chairs and tables. Which orders can they fill between them?
(set-logic LRA)
(declare-const chairs Real)
(declare-const tables Real)
(assert (exists ((c1 Real) (t1 Real) (c2 Real) (t2 Real)) (and
  (= chairs (+ c1 c2)) (= tables (+ t1 t2))
  (>= c1 0) (>= t1 0) (<= (+ c1 (* 2 t1)) 40)
  (>= c2 0) (>= t2 0) (<= (+ c2 (* 3 t2)) 30))))
(apply qe)
