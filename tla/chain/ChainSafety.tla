----------------------------- MODULE ChainSafety -----------------------------
(* What Chain must always satisfy, and what it must be able to reach.        *)
EXTENDS Chain

Log(p) == ledger[p].log
Committed(p) == {Log(p)[i] : i \in DOMAIN Log(p)}
AllCommitted == UNION {Committed(p) : p \in Correct}
IsPrefix(a, b) == Len(a) <= Len(b) /\ a = SubSeq(b, 1, Len(a))

Consistency == \A p, q \in Correct : IsPrefix(Log(p), Log(q)) \/ IsPrefix(Log(q), Log(p))

Lemma5 == \A v \in Views : OneCertifiedValue(bbca[v])

\* The certified blocks from view v back to genesis.
RECURSIVE Backbone(_)
Backbone(v) ==
  IF v = 0 THEN {} ELSE UNION {{b} \cup Backbone(b.parent) : b \in bbca[v].adoptable}

\* With "holds a complete certificate" for the paper's "has BBCA-completed" (E21).
CommitsAreCertified(p) ==
  LET v == ledger'[p].completed IN
    /\ bbca[v].completable # {}
    /\ Committed(p)' \ Committed(p) \subseteq Backbone(v)

Lemma6 == [][\A p \in Correct : Log(p)' # Log(p) => CommitsAreCertified(p)]_vars

Lemma7 == \A a, b \in AllCommitted : a.view = b.view => a = b

Lemma8 ==
  \A q \in Correct : \A b \in AllCommitted, c \in Committed(q) :
    c.view >= b.view => b \in Committed(q)

\* A leader need not wait at 6:27 (E17).
ProposalsAreValid == \A b \in proposals : IsValid(b)

------------------------------------------------------------------------------
(* Layering: each view's instance takes only the steps of AbstractBbca.      *)
(* Chain reads the certificates and keeps no record of who was handed one,   *)
(* so handing one out is a stuttering step here.                             *)

ProposalsIn(v) == {b \in proposals : b.view = v}

Instance(v) == INSTANCE AbstractBbca WITH
  Sender <- Leader(v),
  Values <- {Block(v, parent, payload) : parent \in 0..v - 1, payload \in Payloads},
  Invalid <- {},
  instance <- bbca[v],
  broadcast <- ProposalsIn(v),
  adopted <- [p \in Correct |-> {}],
  completed <- [p \in Correct |-> {}]

InstanceStep(v) == UNCHANGED <<bbca[v], ProposalsIn(v)>> \/ Instance(v)!Next

Layering == [][UNCHANGED <<bbca, proposals>> \/ \A v \in Views : InstanceStep(v)]_vars

------------------------------------------------------------------------------
(* Each of these must be violated: the counterexample shows the situation.   *)

NoCommitInEveryView == \E p \in Correct : Len(Log(p)) < MaxView

NoSkippedView == \A b \in AllCommitted : b.parent = b.view - 1

\* A quorum of noadopts means that the view can never have a complete certificate.
NoCommitByAdoption == \A b \in AllCommitted : ~HasNoAdoptQuorum(bbca[b.view])

\* E9. The parent by 6:83 is b.parent. By the proof of Lemma 11, a block justified by noadopt
\* blocks follows the highest certificate that those blocks refer to, which is below b.parent
\* if a quorum of them, here all from correct nodes, refers only to lower ones.
ParentDefinitionsAgree ==
  \A b \in AllCommitted :
    b.parent > 0 => ~IsQuorum(NoAdoptAuthors(b.view - 1, b.parent - 1) \ Faulty)
==============================================================================
