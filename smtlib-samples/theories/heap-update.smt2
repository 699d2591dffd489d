; What is known after `p->next = q`, where `r->next` was null before. The heap maps a block and an
; offset to a value, and the old heap is hidden.
(define-sort Heap () (Array Int (Array Int Int)))
(declare-const heap Heap)
(declare-const p Int)
(declare-const q Int)
(declare-const r Int)
(get-qe (exists ((old Heap))
  (and (= (select (select old r) 8) 0)
       (= heap (store old p (store (select old p) 8 q))))))
