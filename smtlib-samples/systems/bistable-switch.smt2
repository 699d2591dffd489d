; The feed rates and decay rates at which an autocatalytic reactor has two positive steady states.
(declare-const f Real)
(declare-const k Real)
(assert (exists ((x Real) (y Real) (u Real) (v Real)) (and
  (= (* f (- 1 x)) (* x y y))
  (= (* x y y) (* (+ f k) y))
  (= (* f (- 1 u)) (* u v v))
  (= (* u v v) (* (+ f k) v))
  (> x 0)
  (> u 0)
  (< 0 y v)
  (> f 0)
  (> k 0))))
(apply qe)
