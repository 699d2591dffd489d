; A tank must stay between 2 and 8 units full. In each step we either pump in up to 3 units or open a
; drain that takes 2, and then users draw between 0 and 2. From which levels can it be kept safe,
; and how?
(declare-const level Real)
(define-fun stays-safe ((pump Real) (drain Bool)) Bool
  (and (<= 0 pump (ite drain 0 3))
       (forall ((drawn Real))
         (=> (<= 0 drawn 2)
             (<= 2 (- (+ level pump) drawn (ite drain 2 0)) 8)))))

(get-qe (exists ((pump Real) (drain Bool)) (stays-safe pump drain)))
(get-witness (exists ((pump Real) (drain Bool)) (stays-safe pump drain)))

; The controller, as it was printed. No level from 1 to 10 escapes it.
  (define-fun drain () Bool
    (>= level 6.0))
  (define-fun pump () Real
    (ite (>= level (+ (ite drain 2.0 0.0) 4.0)) 0.0 (+ (- level) (ite drain 2.0 0.0) 4.0)))
(assert (<= 1 level 10))
(assert (not (stays-safe pump drain)))
(check-sat)
