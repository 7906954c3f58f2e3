------------------------------- MODULE Inputs --------------------------------
(* The model's actions by input and output, as the code is called.           *)
EXTENDS Protocol

\* Node p gets an input: a call, a message from q, or junk, such as a badly signed vote.
Take(p, kind, q, m) ==
  CASE kind = "broadcast" -> Broadcast(p, m)
    [] kind = "probe" -> Probe(p)
    [] kind \in Kinds -> Receive(p, q, kind, m)
    [] OTHER -> UNCHANGED node

Answer(state) ==
  IF Adoptable(state) = {} THEN {<<"noadopt", "">>} ELSE {"adopt"} \X Adoptable(state)

\* What comes out of a node that goes from `old` to `new` on an input of this kind.
Emitted(kind, old, new) ==
  UNION {{sent} \X (new.sent[sent] \ old.sent[sent]) : sent \in Kinds}
    \cup ({"complete"} \X (new.completed \ old.completed))
    \cup (IF kind = "probe" THEN Answer(old) ELSE {})
==============================================================================
