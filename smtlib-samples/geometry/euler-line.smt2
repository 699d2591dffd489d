; The ratio in which a triangle's centroid divides the way from orthocentre to circumcentre.
(set-logic NRA)
(declare-const ratio Real)
(assert
  (exists ((cx Real) (cy Real) (gx Real) (gy Real) (ox Real) (oy Real) (hx Real) (hy Real) (radius Real) (far Real) (near Real))
    (and (> cy 0) (= (* 3 gx) (+ 1 cx)) (= (* 3 gy) cy)
         (= (* radius radius) (+ (* ox ox) (* oy oy))) (>= radius 0)
         (= (* radius radius) (+ (* (- ox 1) (- ox 1)) (* oy oy)))
         (= (* radius radius) (+ (* (- ox cx) (- ox cx)) (* (- oy cy) (- oy cy))))
         (= hx cx) (= (+ (* hx (- cx 1)) (* hy cy)) 0)
         (= (* far far) (+ (* (- hx gx) (- hx gx)) (* (- hy gy) (- hy gy)))) (>= far 0)
         (= (* near near) (+ (* (- ox gx) (- ox gx)) (* (- oy gy) (- oy gy)))) (> near 0)
         (= far (* ratio near)))))
(apply qe)
