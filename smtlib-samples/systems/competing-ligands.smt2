; The totals a and b of two ligands at which the first binds over half of a receptor.
(declare-const a Real)
(declare-const b Real)
(assert (exists ((r Real) (x Real) (y Real) (p Real) (q Real)) (and
  (= p (* 2 r x))
  (= q (* 3 r y))
  (= (+ r p q) 1)
  (= (+ x p) a)
  (= (+ y q) b)
  (> r 0)
  (> x 0)
  (> y 0)
  (> (* 2 p) 1))))
(apply qe)
