; The points that a ball thrown at a given speed can hit, under gravity 10.
(set-logic NRA)
(declare-const x Real)
(declare-const y Real)
(declare-const speed Real)
(assert
  (exists ((cos Real) (sin Real) (vx Real) (vy Real) (t Real))
    (and (> speed 0) (= (+ (* cos cos) (* sin sin)) 1) (= vx (* speed cos)) (= vy (* speed sin))
         (>= t 0) (= x (* vx t)) (= y (- (* vy t) (* 5 t t))))))
(apply qe)
