; The distances from (0, height) to points of the parabola y = x^2.
(set-logic NRA)
(declare-const height Real)
(declare-const distance Real)
(assert
  (exists ((x Real) (y Real) (dx Real) (dy Real) (squared Real))
    (and (= y (* x x)) (= dx x) (= dy (- y height)) (= squared (+ (* dx dx) (* dy dy)))
         (= (* distance distance) squared) (>= distance 0))))
(apply qe)
