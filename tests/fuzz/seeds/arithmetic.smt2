(declare-const a Real) (declare-fun n () Int) ; comment
(assert (exists ((x Real) (k Int)) (and (<= (+ a (* 2 x) -8) 3. (/ x 0.5 a)) (> (^ (- x 1) 3) (abs n)))))
(assert (or (= (mod n 3) (div n -2 n) (rem 7 n)) ((_ divisible 4) (to_int a)) (is_int (to_real n))))
(apply qe)
