; When is there an address strictly between two others?
(declare-const lo (_ BitVec 32))
(declare-const hi (_ BitVec 32))
(get-qe (exists ((p (_ BitVec 32))) (and (bvult lo p) (bvult p hi))))
