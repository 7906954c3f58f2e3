---------------------------- MODULE MCLinearBbca -----------------------------
(* LinearBbca for TLC. Only the sender counts votes, so every message can be *)
(* received on its own at every size.                                        *)
EXTENDS LinearBbca, MCBbcaNetwork

SafetySpec == Init /\ [][Next /\ Changes]_node

\* A behaviour with a probe satisfies Validity at once, so probes are left out.
LiveSpec == Init /\ [][(SomeBroadcast \/ ReceiveFrom(Nodes)) /\ Changes]_node /\ Fairness

\* Of a tally, only the number of correct and of faulty votes matters, and only up to a quorum.
Standing(votes) ==
  IF IsQuorum(votes) THEN <<Q>> ELSE <<Cardinality(votes), Cardinality(votes \cap Faulty)>>

Flags(p) == <<node[p].echo, node[p].abort, Standing(node[p].echoes), Standing(node[p].readies)>>
Stance(p, m) ==
  <<{kind \in Kinds : m \in node[p].sent[kind]}, m \in node[p].held, m \in node[p].completed>>
View == ViewOf(Flags, Stance)
==============================================================================
