; The ladders that can lean past a box of width 1 and height 8, touching its corner.
(set-logic NRA)
(declare-const length Real)
(assert
  (exists ((foot Real) (top Real) (slope Real) (lower Real) (upper Real))
    (and (> foot 1) (= top (* slope foot)) (= (* slope (- foot 1)) 8)
         (= (* lower lower) (+ (* (- foot 1) (- foot 1)) 64)) (>= lower 0)
         (= (* upper upper) (+ 1 (* (- top 8) (- top 8)))) (>= upper 0)
         (= length (+ lower upper)))))
(apply qe)
