---------------------------- MODULE AbstractBbca -----------------------------
(* One BBCA instance as its callers see it: Certificates, with the sender's  *)
(* input and the correct nodes' outputs. There are no messages. The safety   *)
(* properties of the paper's section 3 follow from these six actions.        *)
EXTENDS Certificates

CONSTANTS Sender, Values, Invalid
ASSUME Sender \in Nodes /\ Invalid \subseteq Values

P(m) == m \notin Invalid

VARIABLES
  instance,    \* see Certificates
  broadcast,   \* what a correct sender has broadcast: a set of at most one value
  adopted,     \* for each correct node, the values that its probes have adopted
  completed    \* for each correct node, the values that it has completed
vars == <<instance, broadcast, adopted, completed>>

Init ==
  /\ instance = FreshInstance
  /\ broadcast = {}
  /\ adopted = [p \in Correct |-> {}]
  /\ completed = [p \in Correct |-> {}]

Broadcast(m) ==
  /\ Sender \in Correct /\ broadcast = {} /\ P(m)
  /\ broadcast' = {m}
  /\ UNCHANGED <<instance, adopted, completed>>

AdoptCertificateForms(m) ==
  /\ MayCertify(instance) /\ P(m)
  /\ Sender \in Correct => m \in broadcast
  /\ instance' = Certify(instance, m)
  /\ UNCHANGED <<broadcast, adopted, completed>>

CompleteCertificateForms ==
  /\ MayCertifyComplete(instance)
  /\ instance' = CertifyComplete(instance)
  /\ UNCHANGED <<broadcast, adopted, completed>>

ProbeNoAdopt(p) ==
  /\ MayNoAdopt(instance, p)
  /\ instance' = NoAdopt(instance, p)
  /\ UNCHANGED <<broadcast, adopted, completed>>

ProbeAdopt(p, m) ==
  /\ m \in instance.adoptable
  /\ adopted' = [adopted EXCEPT ![p] = @ \cup {m}]
  /\ UNCHANGED <<instance, broadcast, completed>>

Complete(p, m) ==
  /\ m \in instance.completable
  /\ completed' = [completed EXCEPT ![p] = @ \cup {m}]
  /\ UNCHANGED <<instance, broadcast, adopted>>

Next ==
  \/ \E m \in Values : Broadcast(m) \/ AdoptCertificateForms(m)
  \/ CompleteCertificateForms
  \/ \E p \in Correct : ProbeNoAdopt(p) \/ \E m \in Values : ProbeAdopt(p, m) \/ Complete(p, m)

Spec == Init /\ [][Next]_vars

------------------------------------------------------------------------------
Completed == UNION {completed[p] : p \in Correct}
Output == Completed \cup UNION {adopted[p] : p \in Correct}

Consistency == \A m \in Output, other \in Completed : m = other

\* Every probe answers, so a node that never answers noadopt adopts whenever it is probed. An
\* invariant holds in all later states too, which gives the paper's "ever". The second half,
\* that N - Q + 1 correct noadopts exclude completion, counts the same nodes from the other side.
CompleteAdopt ==
  /\ Completed # {} => Cardinality(Correct \ instance.noadopt) >= Q - F
  /\ Cardinality(instance.noadopt) >= N - Q + 1 => Completed = {}

Integrity == Sender \in Correct => Output \subseteq broadcast

ExternalValidity == \A m \in Output : P(m)

\* What the chain needs beyond section 3 (E21).
CertificatesAgree == OneCertifiedValue(instance) /\ CompleteExcludesSkip(instance)
==============================================================================
