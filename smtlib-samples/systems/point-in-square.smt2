; A point is 1, 2 and 3 away from three consecutive corners of a square. The area of the square.
(declare-const q Real)
(assert (exists ((a1 Real) (a2 Real) (b1 Real) (b2 Real) (c1 Real) (c2 Real) (p1 Real) (p2 Real)) (and
  (= (- c1 b1) (- a2 b2))
  (= (- c2 b2) (- b1 a1))
  (= (+ (^ (- p1 a1) 2) (^ (- p2 a2) 2)) 1)
  (= (+ (^ (- p1 b1) 2) (^ (- p2 b2) 2)) 4)
  (= (+ (^ (- p1 c1) 2) (^ (- p2 c2) 2)) 9)
  (= q (+ (^ (- a1 b1) 2) (^ (- a2 b2) 2))))))
(apply qe)
