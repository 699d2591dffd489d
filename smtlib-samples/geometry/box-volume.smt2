; The volumes of boxes with a given surface.
(set-logic NRA)
(declare-const surface Real)
(declare-const volume Real)
(assert
  (exists ((x Real) (y Real) (z Real) (base Real) (front Real) (side Real))
    (and (> x 0) (> y 0) (> z 0) (= base (* x y)) (= front (* x z)) (= side (* y z))
         (= surface (* 2 (+ base front side))) (= volume (* base z)))))
(apply qe)
