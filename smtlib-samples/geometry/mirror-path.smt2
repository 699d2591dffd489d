; The lengths of paths from (0, 1) to (4, 2) that touch the x-axis.
(set-logic NRA)
(declare-const length Real)
(assert
  (exists ((x Real) (first Real) (second Real) (first_squared Real) (second_squared Real))
    (and (= first_squared (+ (* x x) 1)) (= second_squared (+ (* (- 4 x) (- 4 x)) 4))
         (= (* first first) first_squared) (>= first 0)
         (= (* second second) second_squared) (>= second 0)
         (= length (+ first second)))))
(apply qe)
