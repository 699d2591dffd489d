; The temperatures from which a controller can keep a room between 18 and 22 degrees for two
; steps, whatever the weather does.
(set-logic LRA)
(declare-const t0 Real)
(define-fun next ((t Real) (heat Bool) (loss Real)) Real (- (+ t (ite heat 3.0 0.0)) loss))
(assert (exists ((heat0 Bool)) (forall ((loss0 Real)) (=> (<= 1 loss0 2)
  (let ((t1 (next t0 heat0 loss0))) (and (<= 18 t1 22)
    (exists ((heat1 Bool)) (forall ((loss1 Real)) (=> (<= 1 loss1 2)
      (<= 18 (next t1 heat1 loss1) 22))))))))))
(apply qe)
