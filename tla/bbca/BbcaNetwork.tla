----------------------------- MODULE BbcaNetwork -----------------------------
(* What the two message-level models share: the network, the faulty nodes,   *)
(* the mapping to AbstractBbca, and the properties.                          *)
(*                                                                           *)
(* A message that was sent stays sent. It may be received at any later time, *)
(* in any order and any number of times. A faulty node has no state: it has  *)
(* sent every message that it can sign, and each node may receive any.       *)
EXTENDS Committee

CONSTANTS Sender, Values, Invalid

\* For each correct node, a record with at least the fields sent, abort, adopted and completed.
VARIABLE node

P(m) == m \notin Invalid

\* sent[kind] is the set of values for which a node has sent a message of that kind.
Send(state, kind, m) == [state EXCEPT !.sent[kind] = @ \cup {m}]

HasSent(q, kind, m) == IF q \in Faulty THEN TRUE ELSE m \in node[q].sent[kind]
Signers(kind, m) == Faulty \cup {q \in Correct : m \in node[q].sent[kind]}
Certified(kind) == {m \in Values : IsQuorum(Signers(kind, m))}

Become(p, state) == node' = [node EXCEPT ![p] = state]

------------------------------------------------------------------------------
Initiated == IF Sender \in Faulty THEN {} ELSE node[Sender].sent["INIT"]

Abstract == INSTANCE AbstractBbca WITH
  instance  <- [adoptable   |-> Certified("ECHO"),
                completable |-> Certified("READY"),
                noadopt     |-> {p \in Correct : node[p].abort}],
  broadcast <- Initiated,
  adopted   <- [p \in Correct |-> node[p].adopted],
  completed <- [p \in Correct |-> node[p].completed]

\* This is Abstract!Spec. The mapping reads only Outputs, and TLC is much faster for being told.
Outputs == [p \in Correct |-> <<node[p].sent, node[p].abort, node[p].adopted, node[p].completed>>]
Refinement == Abstract!Init /\ [][UNCHANGED Outputs \/ [Abstract!Next]_(Abstract!vars)]_node

Consistency == Abstract!Consistency
CompleteAdopt == Abstract!CompleteAdopt
Integrity == Abstract!Integrity
ExternalValidity == Abstract!ExternalValidity
CertificatesAgree == Abstract!CertificatesAgree

SomeoneProbed == \E p \in Correct : node[p].abort \/ node[p].adopted # {}
AllCompleted(m) == \A p \in Correct : m \in node[p].completed
Validity == \A m \in Values : (m \in Initiated) ~> (AllCompleted(m) \/ SomeoneProbed)
==============================================================================
