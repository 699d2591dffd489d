; Which lists start with two rising numbers that have a third between them?
(declare-datatypes ((Stack 1)) ((par (T) ((empty) (push-on (top T) (below (Stack T)))))))
(declare-const s (Stack Int))
(assert (exists ((x Int) (y Int) (z Int) (rest (Stack Int)))
  (and (= s (push-on x (push-on z rest))) (< x y z))))
(apply qe)
(check-sat)
(get-value (s))
