; Design comes first, then building and writing the manual side by side, then testing.
; How do the start, the delivery of parts and the launch constrain each other?
(set-logic LRA)
(declare-const start Real)
(declare-const parts Real)
(declare-const launch Real)
(assert (exists ((designed Real) (built Real) (written Real) (tested Real)) (and
  (>= designed (+ start 10))
  (>= built (+ designed 15)) (>= built (+ parts 5)) (<= built (+ parts 30))
  (>= written (+ designed 8))
  (>= tested (+ built 4)) (>= tested (+ written 2))
  (< tested launch) (<= launch (+ start 60)))))
(apply qe)
