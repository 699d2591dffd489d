; `for i in 0..n { a[2*i + d] = a[2*i] }`: when does an iteration read what an earlier one wrote?
(set-logic LIA)
(declare-const n Int)
(declare-const d Int)
(assert (exists ((writer Int) (reader Int))
  (and (<= 0 writer) (< writer reader n) (= (+ (* 2 writer) d) (* 2 reader)))))
(apply qe)
