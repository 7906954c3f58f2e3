---------------------------- MODULE ChainProgress ----------------------------
(* Progress after GST (Lemmas 9-12). GST comes at the latest as the last     *)
(* view begins. Earlier timers expire whenever they like, but that view's is *)
(* long enough (E16), which here means that it never expires. If its leader  *)
(* is correct, every correct node must get there and commit its block.       *)
(*                                                                           *)
(* Faulty nodes stay hostile: only what correct nodes sent has to arrive.    *)
EXTENDS MCChain

ASSUME Leader(MaxView) \in Correct

\* Some correct node has sent a block with a certificate for v in its history: a noadopt block,
\* or the new-view block with which it entered v + 1, if it cannot have entered by SkipView.
IsAnnounced(v) ==
  \E p \in Correct :
    \/ \E w \in DOMAIN noadopts[p] : noadopts[p][w] = v
    \/ view[p] = v + 1 /\ ~(SaidNoAdopt(p, v) /\ HasNoAdoptQuorum(bbca[v]))

ViewSynchronization(p) ==
  \/ Timeout(p)
  \/ \E v \in Views :
       \/ IsAnnounced(v) /\ ReceiveAdopt(p, v)
       \/ MustJoin(p, v, Deliverable(p, v) \ Faulty) /\ JoinNoAdopts(p, v)
       \/ MustSkip(p, v, Deliverable(p, v) \ Faulty) /\ SkipView(p, v)

\* BBCA's Validity, for the one instance that nobody probes, once all correct nodes take part.
LastInstance ==
  /\ \A p \in Correct : view[p] >= MaxView
  /\ \/ \E b \in ProposalsIn(MaxView) : AdoptCertificateForms(b)
     \/ CompleteCertificateForms(MaxView)
     \/ \E p \in Correct : Complete(p, MaxView)

FairStep == LastInstance \/ \E p \in Correct : ViewSynchronization(p)

\* No step can be taken twice, so this is weak fairness for each of them. TLC checks it faster.
FairSpec == Spec /\ []<>(~ENABLED FairStep)

Progress == <>(\A p \in Correct : \E b \in Committed(p) : b.view = MaxView)
==============================================================================
