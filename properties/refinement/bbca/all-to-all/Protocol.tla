------------------------------ MODULE Protocol -------------------------------
(* Figure 5, as the protocol that the modules in the parent folder compare   *)
(* with the code.                                                            *)
EXTENDS Bbca

Coarse == INSTANCE MCBbca WITH SingleEchoes <- {}, SingleReadies <- {}

\* The steps that can make p send something, and the part of its state that decides which can.
Provoke(p) ==
  \E m \in Values :
    \/ Broadcast(p, m)
    \/ ReceiveInit(p, Sender, m)
    \/ Coarse!ReceiveQuorum(p, "ECHO", Signers("ECHO", m), m)
Outline(p) == node[p].sent
==============================================================================
