------------------------------ MODULE Protocol -------------------------------
(* Linear BBCA, as the protocol that the modules in the parent folder        *)
(* compare with the code.                                                    *)
EXTENDS LinearBbca

\* The steps that can make p send something, and the part of its state that decides which can.
Provoke(p) ==
  \E m \in Values :
    Broadcast(p, m) \/ \E q \in Nodes, kind \in Kinds \ {"COMPLETE"} : Receive(p, q, kind, m)
Outline(p) == <<node[p].sent, node[p].echoes, node[p].readies>>
==============================================================================
