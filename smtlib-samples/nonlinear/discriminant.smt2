; When does x^2 + bx + c have a real root?
(set-logic NRA)
(declare-const b Real)
(declare-const c Real)
(assert (exists ((x Real)) (= (+ (* x x) (* b x) c) 0)))
(apply qe)
