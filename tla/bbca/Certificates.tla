---------------------------- MODULE Certificates -----------------------------
(* What one BBCA instance guarantees, in terms of the certificates that      *)
(* anyone, a faulty node included, could assemble (E21).                     *)
(*                                                                           *)
(* An instance is a record, and each step is a guard and a function of that  *)
(* record, so a chain can keep one instance for each view:                   *)
(*                                                                           *)
(*     /\ MayCertify(bbca[v])                                                *)
(*     /\ bbca' = [bbca EXCEPT ![v] = Certify(@, block)]                     *)
(*                                                                           *)
(* The user of this module says which values may be certified: those that    *)
(* satisfy P and, if the sender is correct, that it has broadcast.           *)
EXTENDS Committee

FreshInstance ==
  [adoptable   |-> {},   \* the values for which an adopt certificate can be assembled
   completable |-> {},   \* the values for which a complete certificate can be assembled
   noadopt     |-> {}]   \* the correct nodes at which some probe has answered noadopt

Instances(values) ==
  [adoptable : SUBSET values, completable : SUBSET values, noadopt : SUBSET Correct]

\* A node either sends READY or answers noadopt, never both.
CanComplete(instance) == IsQuorum(Nodes \ instance.noadopt)

\* An adopt certificate comes to exist, however many nodes have answered noadopt.
MayCertify(instance) == instance.adoptable = {}
Certify(instance, m) == [instance EXCEPT !.adoptable = {m}]

\* A complete certificate comes to exist, for the value that has the adopt certificate.
MayCertifyComplete(instance) == instance.adoptable # {} /\ CanComplete(instance)
CertifyComplete(instance) == [instance EXCEPT !.completable = instance.adoptable]

\* A probe at the correct node p answers noadopt. It may answer adopt for any adoptable value.
NoAdopt(instance, p) == [instance EXCEPT !.noadopt = @ \cup {p}]
MayNoAdopt(instance, p) == instance.completable # {} => CanComplete(NoAdopt(instance, p))

------------------------------------------------------------------------------
\* At most one value has a certificate of either kind.
OneCertifiedValue(instance) == Cardinality(instance.adoptable \cup instance.completable) <= 1

\* A complete certificate excludes a quorum of noadopts, even if every faulty node signs one.
HasNoAdoptQuorum(instance) == IsQuorum(instance.noadopt \cup Faulty)
CompleteExcludesSkip(instance) == instance.completable # {} => ~HasNoAdoptQuorum(instance)
==============================================================================
