; The lengths of the median between two sides of given lengths.
(set-logic NRA)
(declare-const a Real)
(declare-const b Real)
(declare-const median Real)
(assert
  (exists ((px Real) (py Real) (qx Real) (qy Real) (mx Real) (my Real))
    (and (= px a) (= py 0) (> a 0)
         (= (+ (* qx qx) (* qy qy)) (* b b)) (> b 0) (> qy 0)
         (= (* 2 mx) (+ px qx)) (= (* 2 my) (+ py qy))
         (= (* median median) (+ (* mx mx) (* my my))) (>= median 0))))
(apply qe)
