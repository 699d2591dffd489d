; Squared perimeter against area, for a triangle given by the coordinates of its corners.
(set-logic NRA)
(declare-const ratio Real)
(assert
  (exists ((ax Real) (ay Real) (bx Real) (by Real) (cx Real) (cy Real) (a Real) (b Real) (c Real) (a2 Real) (b2 Real) (c2 Real) (perimeter Real) (area Real))
    (and (= ax 0) (= ay 0) (= bx 1) (= by 0)
         (= a2 (+ (* (- bx cx) (- bx cx)) (* (- by cy) (- by cy)))) (= (* a a) a2) (>= a 0)
         (= b2 (+ (* (- ax cx) (- ax cx)) (* (- ay cy) (- ay cy)))) (= (* b b) b2) (>= b 0)
         (= c2 (+ (* (- ax bx) (- ax bx)) (* (- ay by) (- ay by)))) (= (* c c) c2) (>= c 0)
         (= perimeter (+ a b c)) (> area 0)
         (= (* 2 area) (- (* (- bx ax) (- cy ay)) (* (- by ay) (- cx ax))))
         (= (* perimeter perimeter) (* ratio area)))))
(apply qe)
