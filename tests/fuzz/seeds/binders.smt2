(declare-const p Bool) (declare-const |q r| Bool)
(define-fun g ((x Int) (b Bool)) Bool (forall ((y Int)) (=> b (distinct x y 1) (>= x (ite p y 0)))))
(define-const c Bool (! (xor p |q r|) :named l))
(get-qe (let ((s (g 1 c)) (t (not l))) (iff (ite s t false) (implies (g 2 s) (= s true)) (< 0 (as 1 Int)))))
