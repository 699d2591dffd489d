; Weitzenboeck's inequality: the best constant between a triangle's squared sides and its area.
(set-logic NRA)
(declare-const k Real)
(assert
  (forall ((x Real) (y Real) (a Real) (b Real) (c Real) (area Real))
    (=> (and (> y 0) (= c 1) (= (* a a) (+ (* x x) (* y y))) (>= a 0)
             (= (* b b) (+ (* (- x 1) (- x 1)) (* y y))) (>= b 0) (= (* 2 area) (* c y)))
        (>= (+ (* a a) (* b b) (* c c)) (* k area)))))
(apply qe)
