; The couplers with which a crank of length 1 can turn fully, with a rocker of length 3 at
; distance 4.
(set-logic NRA)
(declare-const coupler Real)
(assert
  (forall ((ax Real) (ay Real))
    (=> (= (+ (* ax ax) (* ay ay)) 1)
        (exists ((bx Real) (by Real) (dx Real) (dy Real))
          (and (= (+ (* (- bx 4) (- bx 4)) (* by by)) 9) (= dx (- bx ax)) (= dy (- by ay))
               (= (+ (* dx dx) (* dy dy)) (* coupler coupler)) (> coupler 0))))))
(apply qe)
