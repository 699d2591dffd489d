; When does the line y = mx + c meet the unit disc?
(set-logic NRA)
(declare-const m Real)
(declare-const c Real)
(assert (exists ((x Real) (y Real)) (and (= y (+ (* m x) c)) (<= (+ (* x x) (* y y)) 1))))
(apply qe)
