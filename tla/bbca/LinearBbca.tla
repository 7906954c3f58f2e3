----------------------------- MODULE LinearBbca ------------------------------
(* One instance of linear BBCA: the five steps at the end of section 3. The  *)
(* votes go to the sender alone, which relays each certificate: ADOPT is the *)
(* message that carries a quorum of ECHOs, and COMPLETE one of READYs.       *)
EXTENDS BbcaNetwork

InitialState ==
  [echo      |-> FALSE,
   abort     |-> FALSE,
   held      |-> {},   \* the value of the adopt certificate that this node holds
   echoes    |-> {},   \* at the sender, who has voted for its value
   readies   |-> {},
   sent      |-> [INIT |-> {}, ECHO |-> {}, ADOPT |-> {}, READY |-> {}, COMPLETE |-> {}],
   adopted   |-> {},
   completed |-> {}]

\* Step 1.
BbcaBroadcast(state, p, m) ==
  IF p = Sender /\ state.sent.INIT = {} /\ P(m) THEN Send(state, "INIT", m) ELSE state

Adoptable(state) == state.held

BbcaProbe(state) ==
  IF Adoptable(state) # {}
  THEN [state EXCEPT !.adopted = @ \cup Adoptable(state)]
  ELSE [state EXCEPT !.abort = TRUE]

\* Step 2.
UponInit(state, q, m) ==
  IF P(m) /\ q = Sender /\ ~state.echo
  THEN Send([state EXCEPT !.echo = TRUE], "ECHO", m)
  ELSE state

\* Steps 3 and 5, at the sender.
UponVote(state, q, m, tally, relay) ==
  IF m \in state.sent.INIT /\ q \notin state[tally]
  THEN LET counted == [state EXCEPT ![tally] = @ \cup {q}]
       IN  IF Cardinality(counted[tally]) = Q THEN Send(counted, relay, m) ELSE counted
  ELSE state

\* Step 4.
UponAdopt(state, q, m) ==
  IF P(m) /\ q = Sender /\ state.held = {}
  THEN LET holding == [state EXCEPT !.held = {m}]
       IN  IF ~state.abort THEN Send(holding, "READY", m) ELSE holding
  ELSE state

\* The end of step 5.
UponComplete(state, q, m) ==
  IF P(m) /\ q = Sender /\ state.completed = {} THEN [state EXCEPT !.completed = {m}] ELSE state

------------------------------------------------------------------------------
Init == node = [p \in Correct |-> InitialState]

Broadcast(p, m) == Become(p, BbcaBroadcast(node[p], p, m))
Probe(p) == Become(p, BbcaProbe(node[p]))

HasVoted(q, kind, m, p) == HasSent(q, kind, m) /\ (p = Sender \/ q \in Faulty)

\* A faulty node sees every vote, but cannot forge a certificate.
HasRelayed(q, kind, m, votes) == HasSent(q, kind, m) /\ (q \in Faulty => m \in Certified(votes))

Receive(p, q, kind, m) ==
  CASE kind = "INIT" ->
         HasSent(q, kind, m) /\ Become(p, UponInit(node[p], q, m))
    [] kind = "ECHO" ->
         HasVoted(q, kind, m, p) /\ Become(p, UponVote(node[p], q, m, "echoes", "ADOPT"))
    [] kind = "ADOPT" ->
         HasRelayed(q, kind, m, "ECHO") /\ Become(p, UponAdopt(node[p], q, m))
    [] kind = "READY" ->
         HasVoted(q, kind, m, p) /\ Become(p, UponVote(node[p], q, m, "readies", "COMPLETE"))
    [] kind = "COMPLETE" ->
         HasRelayed(q, kind, m, "READY") /\ Become(p, UponComplete(node[p], q, m))

Kinds == DOMAIN InitialState.sent
ReceiveFrom(senders) ==
  \E p \in Correct, q \in senders, kind \in Kinds, m \in Values : Receive(p, q, kind, m)

SomeBroadcast == \E p \in Correct, m \in Values : Broadcast(p, m)
SomeProbe == \E p \in Correct : Probe(p)

Next == SomeBroadcast \/ SomeProbe \/ ReceiveFrom(Nodes)

Fairness == WF_node(ReceiveFrom(Correct))

Spec == Init /\ [][Next]_node /\ Fairness
==============================================================================
