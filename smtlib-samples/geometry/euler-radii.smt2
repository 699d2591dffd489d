; Euler's inequality: the ratios of circumradius to inradius that a triangle can have.
(set-logic NRA)
(declare-const ratio Real)
(assert
  (exists ((a Real) (b Real) (c Real) (s Real) (area Real) (outer Real) (inner Real))
    (and (= c 1) (> a 0) (> b 0) (< a (+ b c)) (< b (+ a c)) (< c (+ a b))
         (= (* 2 s) (+ a b c))
         (= (* area area) (* s (- s a) (- s b) (- s c))) (> area 0)
         (= (* 4 area outer) (* a b c)) (= (* inner s) area) (= outer (* ratio inner)))))
(apply qe)
