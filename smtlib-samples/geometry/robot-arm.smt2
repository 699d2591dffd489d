; The points that an arm with links of lengths 2 and `link` can reach.
(set-logic NRA)
(declare-const x Real)
(declare-const y Real)
(declare-const link Real)
(assert
  (exists ((c1 Real) (s1 Real) (c2 Real) (s2 Real) (c12 Real) (s12 Real) (elbow_x Real) (elbow_y Real))
    (and (> link 0) (= (+ (* c1 c1) (* s1 s1)) 1) (= (+ (* c2 c2) (* s2 s2)) 1)
         (= c12 (- (* c1 c2) (* s1 s2))) (= s12 (+ (* s1 c2) (* c1 s2)))
         (= elbow_x (* 2 c1)) (= elbow_y (* 2 s1))
         (= x (+ elbow_x (* link c12))) (= y (+ elbow_y (* link s12))))))
(apply qe)
