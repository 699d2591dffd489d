; The first n cells of a buffer were cleared. For which i must cell i then be zero?
(declare-const n Int)
(declare-const i Int)
(get-qe (forall ((buffer (Array Int Int)))
  (=> (forall ((k Int)) (=> (and (<= 0 k) (< k n)) (= (select buffer k) 0)))
      (= (select buffer i) 0))))
