-------------------------------- MODULE Chain --------------------------------
(* BBCA-Chain: Figure 6 with view synchronization, over one abstract BBCA    *)
(* instance (Certificates) for each view. Tags give the figure's lines.      *)
(*                                                                           *)
(* All that the rules ask of a block's causal history is the highest view    *)
(* certified in it, so that number stands in for the DAG. There is no        *)
(* network: whatever exists may reach any node at any time, or never.        *)
(* Faulty nodes have no state, because they have signed everything: every    *)
(* noadopt, every valid proposal for a view that they lead, and a new-view   *)
(* block for every certificate.                                              *)
EXTENDS Certificates, Sequences, TLC

CONSTANTS
  MaxView,     \* the last view: its block can be committed, but its timer never expires
  Leader(_),   \* getProposer
  Payloads     \* tell apart a faulty leader's blocks for one view and parent
ASSUME 0 \in Payloads

Views == 1..MaxView
Max(a, b) == IF a > b THEN a ELSE b

\* A backbone block. `parent` is the highest view certified in its history (E9).
Block(v, parent, payload) == [view |-> v, parent |-> parent, payload |-> payload]
Genesis == Block(0, 0, 0)
NoOp == [skipped |-> TRUE]

VARIABLES
  bbca,       \* for each view, its instance
  proposals,  \* the backbone blocks that correct leaders have broadcast
  \* For each correct node:
  view,
  highest,    \* the highest view certified in a block that it has delivered
  noadopts,   \* for each view in which it sent a noadopt block, `highest` of that block's history
  ledger      \* what tryCommit keeps
vars == <<bbca, proposals, view, highest, noadopts, ledger>>

Proposal(p, v, parent) ==
  IF v \in Views /\ Leader(v) = p THEN {Block(v, parent, 0)} ELSE {}   \* 6:17, 6:20, 6:35-36

Init ==                                                                \* 6:1
  /\ bbca = [v \in Views |-> FreshInstance]                            \* 6:18, once only (E6)
  /\ noadopts = [p \in Correct |-> <<>>]                               \* 6:2
  /\ ledger = [p \in Correct |->
       [finalized     |-> 0 :> Genesis,                                \* 6:4 (E10)
        lastCommitted |-> 0,                                           \* 6:6
        log           |-> <<>>,
        completed     |-> 0]]   \* the highest view for which it holds a complete certificate
  /\ highest = [p \in Correct |-> 0]                                   \* 6:7-8
  /\ view = [p \in Correct |-> 1]                                      \* 6:9-10, 6:12
  /\ proposals = UNION {Proposal(p, 1, 0) : p \in Correct}

------------------------------------------------------------------------------
(* Validity of a backbone block: the predicate P of its instance (E7).       *)

IsCertified(v) == IF v = 0 THEN TRUE ELSE bbca[v].adoptable # {}
CertifiedBlock(v) == IF v = 0 THEN Genesis ELSE CHOOSE b \in bbca[v].adoptable : TRUE

\* Whose noadopt blocks for v can lie in a history that certifies no view above `bound`.
NoAdoptAuthors(v, bound) == Faulty \cup {p \in bbca[v].noadopt : noadopts[p][v] <= bound}

IsValid(b) ==
  /\ b.parent < b.view /\ IsCertified(b.parent)
  /\ IF b.parent = b.view - 1 THEN TRUE                                \* 6:21-24, 6:28-31
     ELSE IsQuorum(NoAdoptAuthors(b.view - 1, b.parent))               \* 6:25-26, 6:32-33

------------------------------------------------------------------------------
(* Committing. A view that is not yet finalized is outside the domain.       *)

RECURSIVE Finalize(_, _)
Finalize(finalized, b) ==                                              \* 6:80
  IF b.view \in DOMAIN finalized THEN finalized                        \* 6:81
  ELSE LET own     == b.view :> b                                      \* 6:82
           parent  == CertifiedBlock(b.parent)                         \* 6:83
           skipped == [v \in parent.view + 1 .. b.view - 1 |-> NoOp]   \* 6:84-86
       IN  Finalize(own @@ skipped @@ finalized, parent)               \* 6:87

RECURSIVE CommitFinalized(_)
CommitFinalized(l) ==
  LET v == l.lastCommitted + 1 IN
  IF v \notin DOMAIN l.finalized THEN l                                \* 6:73
  ELSE CommitFinalized([l EXCEPT
         !.lastCommitted = v,                                          \* 6:74
         !.log = IF l.finalized[v] = NoOp THEN @                       \* 6:75
                 ELSE Append(@, l.finalized[v])])                      \* 6:76

TryCommit(p, b) ==                                                     \* 6:71
  ledger' = [ledger EXCEPT ![p] = CommitFinalized([@ EXCEPT
               !.finalized = Finalize(@, b),                           \* 6:72
               !.completed = Max(@, b.view)])]

------------------------------------------------------------------------------
(* Changing views.                                                           *)

\* A leader proposes at once: whatever let it enter the view is its justification (E17).
EnterView(p, v, certified) ==                                          \* 6:14
  /\ view' = [view EXCEPT ![p] = v]                                    \* 6:15-16
  /\ highest' = [highest EXCEPT ![p] = certified]
  /\ proposals' = proposals \cup Proposal(p, v, certified)             \* 6:27

\* p sends a new-view block with a certificate for v, or embeds it in its proposal.
LeaveWithCertificate(p, v) == EnterView(p, v + 1, v)                   \* 6:41-51, 6:55-56, 6:63

Stay == UNCHANGED <<view, highest, proposals>>

ProbeAdopt(p, v) ==
  /\ IsCertified(v)                                                    \* 6:54
  /\ LeaveWithCertificate(p, v)
  /\ UNCHANGED <<bbca, noadopts, ledger>>

\* Unlike the listing, p stays in its view (E11). Its block carries its history (E8).
ProbeNoAdopt(p, v) ==
  /\ MayNoAdopt(bbca[v], p)                                            \* 6:57
  /\ bbca' = [bbca EXCEPT ![v] = NoAdopt(@, p)]
  /\ noadopts' = [noadopts EXCEPT ![p] = @ @@ v :> highest[p]]         \* 6:58-61
  /\ Stay /\ UNCHANGED ledger

SaidNoAdopt(p, v) == p \in bbca[v].noadopt
Probe(p, v) == ProbeAdopt(p, v) \/ ProbeNoAdopt(p, v)

------------------------------------------------------------------------------
(* The steps of a correct node p.                                            *)

\* A certificate that tells p nothing new changes nothing, so it is no step.
IsNewComplete(p, v) == v > ledger[p].completed
IsNewCertificate(p, v) == v > highest[p]

Complete(p, v) ==                                                      \* 6:38
  /\ IsNewComplete(p, v)
  /\ \E b \in bbca[v].completable : TryCommit(p, b)                    \* 6:39
  /\ IF v < view[p] THEN Stay ELSE LeaveWithCertificate(p, v)          \* 6:40
  /\ UNCHANGED <<bbca, noadopts>>

Timeout(p) ==                                                          \* 6:53
  /\ view[p] < MaxView /\ ~SaidNoAdopt(p, view[p])
  /\ Probe(p, view[p])

\* Every certificate counts, whoever sends it and whatever they sent before (E11, E14).
ReceiveCertificate(p, v) ==                                            \* 6:65-67
  /\ IF v >= view[p] THEN LeaveWithCertificate(p, v)
     ELSE highest' = [highest EXCEPT ![p] = Max(@, v)] /\ UNCHANGED <<view, proposals>>
  /\ UNCHANGED <<bbca, noadopts>>

ReceiveAdopt(p, v) ==
  /\ IsNewCertificate(p, v) /\ IsCertified(v)
  /\ ReceiveCertificate(p, v)
  /\ UNCHANGED ledger

ReceiveComplete(p, v) ==
  /\ IsNewComplete(p, v)
  /\ \E b \in bbca[v].completable : TryCommit(p, b)                    \* 6:68
  /\ ReceiveCertificate(p, v)

\* The two thresholds of E12, when p has delivered noadopt blocks for v from `authors`.
MustJoin(p, v, authors) == v >= view[p] /\ ~SaidNoAdopt(p, v) /\ Cardinality(authors) > F
MustSkip(p, v, authors) == v >= view[p] /\ SaidNoAdopt(p, v) /\ IsQuorum(authors)

\* Delivery is causal, so p has a block only if it has the certificates in the block's history.
Deliverable(p, v) == NoAdoptAuthors(v, highest[p])

JoinNoAdopts(p, v) ==
  /\ MustJoin(p, v, Deliverable(p, v))
  /\ Probe(p, v)

SkipView(p, v) ==
  /\ MustSkip(p, v, Deliverable(p, v))
  /\ EnterView(p, v + 1, highest[p])
  /\ UNCHANGED <<bbca, noadopts, ledger>>

------------------------------------------------------------------------------
(* The steps of the instances.                                               *)

IsProposed(b) == Leader(b.view) \in Correct => b \in proposals

\* A node echoes only a block that it has delivered, which brings it to that view (E6).
AdoptCertificateForms(b) ==
  /\ MayCertify(bbca[b.view])
  /\ IsProposed(b) /\ IsValid(b)
  /\ IsQuorum(Faulty \cup {p \in Correct : view[p] >= b.view})
  /\ bbca' = [bbca EXCEPT ![b.view] = Certify(@, b)]
  /\ UNCHANGED <<proposals, view, highest, noadopts, ledger>>

CompleteCertificateForms(v) ==
  /\ bbca[v].completable = {} /\ MayCertifyComplete(bbca[v])
  /\ bbca' = [bbca EXCEPT ![v] = CertifyComplete(@)]
  /\ UNCHANGED <<proposals, view, highest, noadopts, ledger>>

Next ==
  \/ \E v \in Views :
       \/ \E parent \in 0..v - 1, payload \in Payloads :
            AdoptCertificateForms(Block(v, parent, payload))
       \/ CompleteCertificateForms(v)
  \/ \E p \in Correct :
       \/ Timeout(p)
       \/ \E v \in Views :
            \/ Complete(p, v) \/ ReceiveComplete(p, v) \/ ReceiveAdopt(p, v)
            \/ JoinNoAdopts(p, v) \/ SkipView(p, v)

Spec == Init /\ [][Next]_vars
==============================================================================
