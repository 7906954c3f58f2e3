----------------------------- MODULE DirectChain -----------------------------
(* The simplified chain of spec/chain-direct.md, with one abstract BBCA      *)
(* instance for each view. A backbone block is its view and its parent's     *)
(* view; view 0 is genesis. Faulty nodes have signed everything, and show    *)
(* any certificate to any node at any moment.                                *)
(*                                                                           *)
(* The view Good has a correct leader and begins after GST. Every other      *)
(* leader may propose anything to anyone, which covers a correct one too.    *)
(* Time is left out. Its bounds become two assumptions, marked (T1) and      *)
(* (T2), which spec/chain-direct.md derives and the checker tests.           *)
EXTENDS Certificates, TLC

CONSTANTS LastView, Good, Leader
ASSUME Good \in 1..LastView + 1   \* LastView + 1: there is no GST
ASSUME Leader \in Correct         \* of the view Good

Views == 1..LastView
None == LastView + 1
Max(views) == CHOOSE v \in views : \A other \in views : v >= other

VARIABLES
  bbca,        \* for each view, its instance; a value is the view of the block's parent
  highest,     \* for each correct node, the view of its highest certificate
  abandoned,   \* for each correct node, the highest view for which it has q timeout wishes
  lock,        \* for each correct node and view, `highest` on abandoning the view before
  newView,     \* for each correct node, the certificate in its new-view message to Leader
  proposal     \* the parent of Leader's proposal
vars == <<bbca, highest, abandoned, lock, newView, proposal>>

Init ==
  /\ bbca = [v \in Views |-> FreshInstance]
  /\ highest = [p \in Correct |-> 0]
  /\ abandoned = [p \in Correct |-> 0]
  /\ lock = [p \in Correct |-> [v \in Views |-> None]]
  /\ newView = [p \in Correct |-> None]
  /\ proposal = None

Certified == {0} \cup {v \in Views : bbca[v].adoptable # {}}
Left(p) == Max({highest[p], abandoned[p]})

\* A node sends one new-view message for a view, and none once it has left a later one.
SendNewView(p, view, certificate) ==
  newView' = IF view > Left(p) /\ view + 1 = Good /\ Good \in Views
             THEN [newView EXCEPT ![p] = certificate] ELSE newView

\* Rule 1. The certificate comes from completing, from a block or from a new-view message.
Learn(p, v) ==
  /\ v \in Certified /\ v > highest[p]
  /\ highest' = [highest EXCEPT ![p] = v]
  /\ SendNewView(p, v, v)
  /\ UNCHANGED <<bbca, abandoned, lock, proposal>>

\* Rule 3. The node probes downwards from `view` to its highest certificate, that of view `held`,
\* which a probe may have given it, or a Learn step just before.
Abandon(p, view) ==
  /\ view < Good   \* (T1) no timer for Good or a later view expires before Good has completed
  /\ view > abandoned[p] /\ view + 1 \in Views
  /\ \E held \in {v \in Certified : v >= highest[p]} :
       LET refused == {v \in 1..view : v > held /\ v > abandoned[p]} IN
       /\ \A v \in refused : MayNoAdopt(bbca[v], p)
       /\ bbca' = [v \in Views |-> IF v \in refused THEN NoAdopt(bbca[v], p) ELSE bbca[v]]
       /\ highest' = [highest EXCEPT ![p] = held]
       /\ lock' = [lock EXCEPT ![p][view + 1] = held]
       /\ SendNewView(p, Max({view, held}), held)
  /\ abandoned' = [abandoned EXCEPT ![p] = view]
  /\ UNCHANGED proposal

\* Rule 4. Leader has learnt the certificates in the new-view messages that it has received.
Heard(p) == newView[p] # None /\ newView[p] <= highest[Leader]
WaitIsOver ==
  /\ abandoned[Leader] + 1 = Good
  /\ \A p \in Correct :   \* (T2) the wait outlasts the wishes, and the messages that they cause
       /\ abandoned[p] >= abandoned[Leader]
       /\ newView[p] # None => Heard(p)
Propose(senders) ==   \* the faulty nodes that have sent a new-view message
  /\ Good \in Views /\ proposal = None /\ highest[Leader] < Good
  /\ \/ highest[Leader] + 1 = Good
     \/ senders = Faulty /\ \A p \in Correct : Heard(p)
     \/ WaitIsOver
  /\ proposal' = highest[Leader]
  /\ UNCHANGED <<bbca, highest, abandoned, lock, newView>>

\* Rule 5. A node keeps only its latest lock. The model keeps the earlier ones, in place of the
\* ECHOs that the node could have sent while it held them.
Accepts(p, v, parent) == parent + 1 = v \/ parent >= lock[p][v]

AdoptCertificateForms(v, parent) ==
  /\ MayCertify(bbca[v]) /\ parent \in Certified
  /\ v = Good => parent = proposal
  /\ IsQuorum(Faulty \cup {p \in Correct : Accepts(p, v, parent)})
  /\ bbca' = [bbca EXCEPT ![v] = Certify(@, parent)]
  /\ UNCHANGED <<highest, abandoned, lock, newView, proposal>>

CompleteCertificateForms(v) ==
  /\ bbca[v].completable = {} /\ MayCertifyComplete(bbca[v])
  /\ bbca' = [bbca EXCEPT ![v] = CertifyComplete(@)]
  /\ UNCHANGED <<highest, abandoned, lock, newView, proposal>>

Learning == \E p \in Correct, v \in Views : Learn(p, v)
Abandoning == \E p \in Correct, v \in Views : Abandon(p, v)
Certifying == \E v \in Views : \E parent \in 0..v - 1 : AdoptCertificateForms(v, parent)
Completing == \E v \in Views : CompleteCertificateForms(v)

Spec == Init /\ [][Learning \/ Abandoning \/ Certifying \/ Completing \/ Propose(Faulty)]_vars

\* Two smaller state spaces that lose nothing. With no GST, only Abandon reads what Learn writes,
\* and it can learn by itself. A complete certificate enables no step, so progress can ignore it.
SafetySpec == Init /\ [][Abandoning \/ Certifying \/ Completing]_vars
ProgressSpec == Init /\ [][Learning \/ Abandoning \/ Certifying \/ Propose(Faulty)]_vars

------------------------------------------------------------------------------
\* The views that committing view v commits.
RECURSIVE Backbone(_)
Backbone(v) == IF v = 0 THEN {} ELSE {v} \cup UNION {Backbone(u) : u \in bbca[v].adoptable}

Completable == {v \in Views : bbca[v].completable # {}}

\* A view has one certified block, so nested backbones are logs of which one extends the other.
Consistency == \A v \in Completable, later \in Completable : v <= later => v \in Backbone(later)

\* Why it holds: a node that echoes a proposal never sends READY in a view that it skips.
NoReadyInSkippedViews ==
  \A p \in Correct, v \in Views :
    \A parent \in 0..v - 1 :
      Accepts(p, v, parent) => \A skipped \in parent + 1..v - 1 : p \in bbca[skipped].noadopt

\* The steps that must come after GST, with no help from a faulty node. Pacemaker.tla shows
\* that every correct node abandons a view once one has.
Due ==
  \/ \E p, other \in Correct : Abandon(p, abandoned[other])
  \/ \E p \in Correct : newView[p] # None /\ Learn(Leader, newView[p])
  \/ Propose({})

\* Lemma 9, first half: the leader proposes. Every step moves forward in a finite order, so a
\* fair behaviour reaches a state in which nothing is due, and an invariant can say this.
LeaderProposes == (\E p \in Correct : Left(p) + 1 >= Good) /\ proposal = None => ENABLED Due

\* Second half: whenever the proposal arrives, every correct node echoes it and is free to send
\* READY. So all of them complete, by BBCA's Validity.
ProposalCompletes ==
  proposal # None => \A p \in Correct : Accepts(p, Good, proposal) /\ p \notin bbca[Good].noadopt

\* False, to show that a certified view is skipped by a commit.
NoCertifiedViewIsSkipped == \A v \in Completable : Certified \cap 1..v = Backbone(v)

\* With no complete certificate, nothing reads the noadopt answers of the other views.
ProgressView ==
  <<[v \in Views |-> bbca[v].adoptable], bbca[Good].noadopt, highest, abandoned, lock, newView,
    proposal>>
AllCorrect == Permutations(Correct)
NonLeaders == Permutations(Correct \ {Leader})
==============================================================================
