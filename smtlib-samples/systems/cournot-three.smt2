; Three firms with quadratic costs face the price a - q. When the third sells, and earns over 1.
(declare-const a Real)
(declare-const c Real)
(assert (exists ((x Real) (y Real) (z Real) (p Real)) (and
  (= p (- a x y z))
  (= (- p x) (+ 1 (* x x)))
  (= (- p y) (* 2 y))
  (= (- p z) c)
  (> x 0)
  (> y 0)
  (> z 0)
  (> c 0)
  (> (* (- p c) z) 1))))
(apply qe)
