; The volumes, over pi, of cones whose slant height is given.
(set-logic NRA)
(declare-const slant Real)
(declare-const volume Real)
(assert
  (exists ((radius Real) (height Real) (base Real) (slant_squared Real))
    (and (> radius 0) (> height 0) (= base (* radius radius))
         (= slant_squared (+ base (* height height))) (= (* slant slant) slant_squared) (>= slant 0)
         (= (* 3 volume) (* base height)))))
(apply qe)
