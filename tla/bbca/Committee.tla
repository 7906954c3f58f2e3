------------------------------ MODULE Committee ------------------------------
(* The nodes, which of them are faulty, and the thresholds (E1). Nothing     *)
(* limits Faulty to F nodes, so a configuration can show what then breaks.   *)
EXTENDS Naturals, FiniteSets

CONSTANTS Nodes, Faulty
ASSUME Faulty \subseteq Nodes

Correct == Nodes \ Faulty
N == Cardinality(Nodes)
F == (N - 1) \div 3
Q == (N + F) \div 2 + 1
IsQuorum(nodes) == Cardinality(nodes) >= Q
==============================================================================
