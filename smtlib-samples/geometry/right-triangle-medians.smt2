; In a right triangle, the two medians to the legs against the hypotenuse.
(set-logic NRA)
(declare-const ratio Real)
(assert
  (exists ((a Real) (b Real) (c Real) (ma Real) (mb Real))
    (and (> a 0) (> b 0) (= c 1) (= (* c c) (+ (* a a) (* b b)))
         (= (* 4 ma ma) (+ (* a a) (* 4 b b))) (>= ma 0)
         (= (* 4 mb mb) (+ (* b b) (* 4 a a))) (>= mb 0)
         (= (+ ma mb) (* ratio c)))))
(apply qe)
