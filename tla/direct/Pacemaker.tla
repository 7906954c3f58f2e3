------------------------------ MODULE Pacemaker ------------------------------
(* View synchronization for the simplified chain: rule 2 of                  *)
(* spec/chain-direct.md, for one reason to leave a view. The two reasons are *)
(* counted apart and never meet. A wish for a view is a wish for every lower *)
(* one too. Faulty nodes tell each node whatever they like.                  *)
EXTENDS Committee

CONSTANT LastView
Views == 1..LastView

VARIABLES
  cause,    \* the highest view that some correct node has had its own reason to leave
  wished,   \* for each correct node, its highest wish
  agreed    \* for each correct node, the highest view for which it has q wishes
vars == <<cause, wished, agreed>>

Init == cause = 0 /\ wished = [p \in Correct |-> 0] /\ agreed = [p \in Correct |-> 0]

Wishers(v) == {p \in Correct : wished[p] >= v}
Raise(f, p, v) == IF v > f[p] THEN [f EXCEPT ![p] = v] ELSE f

Wish(p, v) ==
  /\ wished' = Raise(wished, p, v)
  /\ cause' = IF v > cause THEN v ELSE cause
  /\ UNCHANGED agreed

\* p has received the wishes of `liars` and of any correct nodes that have sent theirs.
Join(p, v, liars) ==
  /\ Cardinality(Wishers(v) \cup liars) >= F + 1
  /\ wished' = Raise(wished, p, v)
  /\ UNCHANGED <<cause, agreed>>

Agree(p, v, liars) ==
  /\ IsQuorum(Wishers(v) \cup liars)
  /\ agreed' = Raise(agreed, p, v)
  /\ UNCHANGED <<cause, wished>>

Next == \E p \in Correct, v \in Views : Wish(p, v) \/ Join(p, v, Faulty) \/ Agree(p, v, Faulty)

Spec ==
  /\ Init /\ [][Next]_vars
  /\ WF_vars(\E p \in Correct, v \in Views : Join(p, v, {}) \/ Agree(p, v, {}))

\* Faulty nodes cannot make anyone leave a view.
Justified == \A p \in Correct : agreed[p] <= cause

\* Once one correct node has agreed, or all have wished, all agree.
Totality ==
  \A v \in Views :
    (Wishers(v) = Correct \/ \E p \in Correct : agreed[p] >= v) ~> \A p \in Correct : agreed[p] >= v
==============================================================================
