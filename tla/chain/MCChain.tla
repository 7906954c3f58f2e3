------------------------------- MODULE MCChain -------------------------------
(* What the safety configurations need: leader schedules, and a VIEW.        *)
EXTENDS ChainSafety

RoundRobin(v) == v % N

\* A faulty leader may propose any valid block at any time, so this covers every schedule.
AlwaysFaulty(v) == CHOOSE p \in Faulty : TRUE

Bag(f) == [x \in {f[p] : p \in DOMAIN f} |-> Cardinality({p \in DOMAIN f : f[p] = x})]

\* All that p's next steps and the properties read of p. Nothing that p does in the last view or
\* after it depends on `view` or `highest`, and it never again asks what it said in a past view.
Future(p) ==
  IF view[p] >= MaxView THEN <<ledger[p], MaxView>>
  ELSE <<ledger[p], view[p], highest[p],
         {v \in view[p]..MaxView : SaidNoAdopt(p, v)},
         {v \in view[p] + 1..MaxView : Leader(v) = p}>>

\* The rules only count nodes, so states that differ just in which node is which are one state.
Anonymous ==
  <<Bag([p \in Correct |-> Future(p)]),
    [v \in Views |-> <<bbca[v].adoptable, bbca[v].completable,
                       Bag([p \in bbca[v].noadopt |-> noadopts[p][v]])>>],
    proposals>>
==============================================================================
