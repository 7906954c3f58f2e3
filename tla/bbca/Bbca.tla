-------------------------------- MODULE Bbca ---------------------------------
(* One instance of all-to-all BBCA. In each step, one correct node runs one  *)
(* handler of Figure 5. A broadcast reaches its own sender like any other    *)
(* message (E2), and a probe may come at any moment.                         *)
EXTENDS Figure5

Init == node = [p \in Correct |-> InitialState]

Broadcast(p, m) == Become(p, BbcaBroadcast(node[p], p, m))
Probe(p) == Become(p, BbcaProbe(node[p]))
ReceiveInit(p, q, m) == HasSent(q, "INIT", m) /\ Become(p, UponInit(node[p], q, m))
ReceiveEcho(p, q, m) == HasSent(q, "ECHO", m) /\ Become(p, UponEcho(node[p], q, m))
ReceiveReady(p, q, m) == HasSent(q, "READY", m) /\ Become(p, UponReady(node[p], q, m))

Receive(p, q, kind, m) ==
  CASE kind = "INIT" -> ReceiveInit(p, q, m)
    [] kind = "ECHO" -> ReceiveEcho(p, q, m)
    [] kind = "READY" -> ReceiveReady(p, q, m)

Kinds == DOMAIN InitialState.sent
ReceiveFrom(senders) ==
  \E p \in Correct, q \in senders, kind \in Kinds, m \in Values : Receive(p, q, kind, m)

SomeBroadcast == \E p \in Correct, m \in Values : Broadcast(p, m)
SomeProbe == \E p \in Correct : Probe(p)

Next == SomeBroadcast \/ SomeProbe \/ ReceiveFrom(Nodes)

\* Only messages between correct nodes need ever arrive.
Fairness == WF_node(ReceiveFrom(Correct))

Spec == Init /\ [][Next]_node /\ Fairness
==============================================================================
