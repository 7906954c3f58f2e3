------------------------------- MODULE MCBbca --------------------------------
(* Bbca cut down to a size that TLC can finish, and the claims that it must  *)
(* refute. tla/README.md says why the two reductions lose nothing.           *)
EXTENDS Bbca, MCBbcaNetwork

------------------------------------------------------------------------------
(* The grain. These nodes receive their ECHOs, or their READYs, one at a     *)
(* time. Any other node waits until a value has a quorum of such votes, and  *)
(* then runs the same handler on all of them in one step.                    *)
CONSTANTS SingleEchoes, SingleReadies

RECURSIVE UponEach(_, _, _, _)
UponEach(state, kind, voters, m) ==
  IF voters = {} THEN state
  ELSE LET q == CHOOSE voter \in voters : TRUE
           next == IF kind = "ECHO" THEN UponEcho(state, q, m) ELSE UponReady(state, q, m)
       IN  UponEach(next, kind, voters \ {q}, m)

ReceiveQuorum(p, kind, voters, m) ==
  /\ IsQuorum(voters)
  /\ (IF kind = "ECHO" THEN node[p].receivedEcho ELSE node[p].receivedReady) = {}
  /\ Become(p, UponEach(node[p], kind, voters, m))

ReceiveAtGrain(senders) ==
  \E m \in Values :
    \/ \E q \in Signers("INIT", m) \cap senders, p \in Correct : ReceiveInit(p, q, m)
    \/ LET voters == Signers("ECHO", m) \cap senders IN
         \/ \E p \in SingleEchoes, q \in voters : ReceiveEcho(p, q, m)
         \/ \E p \in Correct \ SingleEchoes : ReceiveQuorum(p, "ECHO", voters, m)
    \/ LET voters == Signers("READY", m) \cap senders IN
         \/ \E p \in SingleReadies, q \in voters : ReceiveReady(p, q, m)
         \/ \E p \in Correct \ SingleReadies : ReceiveQuorum(p, "READY", voters, m)

SafetySpec == Init /\ [][(SomeBroadcast \/ SomeProbe \/ ReceiveAtGrain(Nodes)) /\ Changes]_node

(* Liveness has no view to keep it small. A behaviour with a probe satisfies *)
(* Validity at once, so probes are left out; and the faulty nodes are either *)
(* silent, or send what they like to the nodes that receive single votes.    *)
SilentSpec == Init /\ [][(SomeBroadcast \/ ReceiveFrom(Correct)) /\ Changes]_node /\ Fairness

Harass == \E p \in SingleEchoes, q \in Faulty, kind \in Kinds, m \in Values : Receive(p, q, kind, m)
HostileSpec ==
  /\ Init /\ [][(SomeBroadcast \/ ReceiveAtGrain(Correct) \/ Harass) /\ Changes]_node
  /\ WF_node(ReceiveAtGrain(Correct))

\* A node changes only finitely often, so Validity can also be checked on SafetySpec, as this.
ValidityAtRest ==
  \A m \in Initiated :
    AllCompleted(m) \/ SomeoneProbed \/ ENABLED (ReceiveAtGrain(Correct) /\ Changes)

------------------------------------------------------------------------------
(* The view. Of a node's tally for m, it keeps how many correct and faulty   *)
(* votes there are, and how many faulty nodes may yet vote. Once m has won,  *)
(* or can no longer win, it keeps only that.                                 *)
Standing(kind, received, votes, m) ==
  LET open == {q \in Correct \ received : node[q].sent[kind] \subseteq {m}}
      openFaulty == Faulty \ received
  IN  IF received = {} THEN <<>>
      ELSE IF IsQuorum(votes) THEN <<Q>>
      ELSE IF ~IsQuorum(votes \cup open \cup openFaulty) THEN <<0>>
      ELSE <<Cardinality(votes), Cardinality(votes \cap Faulty), Cardinality(openFaulty)>>

Flags(p) == <<p \in SingleEchoes, p \in SingleReadies, node[p].echo, node[p].ready, node[p].abort>>
Stance(p, m) ==
  LET state == node[p] IN
  <<m \in state.sent.INIT, m \in state.sent.ECHO, m \in state.sent.READY, m \in state.completed,
    Standing("ECHO", state.receivedEcho, state.nEcho[m], m),
    Standing("READY", state.receivedReady, state.nReady[m], m)>>
View == ViewOf(Flags, Stance)

------------------------------------------------------------------------------
\* Three things that one might believe of Figure 5. TLC refutes each (E5).
ProbeStopsCompletion ==
  [][\A p \in Correct : node[p].abort => node'[p].completed = node[p].completed]_node
CompletedNodeAdopts ==
  [][\A p \in Correct : node[p].completed # {} => node'[p].abort = node[p].abort]_node
NoAdoptIsFinal == \A p \in Correct : node[p].abort => node[p].adopted = {}
==============================================================================
