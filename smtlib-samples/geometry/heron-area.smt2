; The areas of triangles with a given perimeter, by Heron's formula.
(set-logic NRA)
(declare-const perimeter Real)
(declare-const area Real)
(assert
  (exists ((a Real) (b Real) (c Real) (s Real))
    (and (> a 0) (> b 0) (> c 0) (< a (+ b c)) (< b (+ a c)) (< c (+ a b))
         (= perimeter (+ a b c)) (= (* 2 s) perimeter)
         (= (* area area) (* s (- s a) (- s b) (- s c))) (>= area 0))))
(apply qe)
