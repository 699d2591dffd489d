; A tank's controller has three modes. From which states can it take a step that is not to idle?
(declare-datatypes ((Mode 0)) (((idle) (fill) (drain))))
(declare-datatype Tank ((tank (mode Mode) (level Real))))
(declare-const now Tank)
(define-fun step ((from Tank) (to Tank)) Bool
  (match (mode from) (
    (idle (and (= (mode to) fill) (<= (+ (level from) 1) (level to) 5)))
    (fill (and (distinct (mode to) fill) (<= (+ (level from) 1) (level to) 10)))
    (other (= to (tank idle 0))))))
(get-qe (exists ((next Tank)) (and (step now next) (distinct (mode next) idle))))
