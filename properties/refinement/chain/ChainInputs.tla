----------------------------- MODULE ChainInputs -----------------------------
(* What both directions need to set a step of Chain beside one of the code.  *)
EXTENDS Chain

\* The action for a delivered new-view block with an "adopt" or "complete" certificate for v.
DeliverCertificate(p, kind, v) ==
  IF kind = "complete" /\ IsNewComplete(p, v) THEN ReceiveComplete(p, v)
  ELSE IF IsNewCertificate(p, v) THEN ReceiveAdopt(p, v)
  ELSE UNCHANGED vars

\* Chain lets a node put off these two actions. The code may not.
MustAct(p, v, authors) == MustJoin(p, v, authors) \/ MustSkip(p, v, authors)

\* The blocks that p sends in this step, as <<kind, view, highest view certified in its history>>.
\* `evidence` is the kind of certificate on which p may have left its view, or "none".
Made(p, evidence) ==
  LET said == DOMAIN noadopts'[p] \ DOMAIN noadopts[p]
      v == CHOOSE w \in said : TRUE
      proposal == CHOOSE b \in proposals' \ proposals : TRUE
  IN  (IF said # {} THEN << <<"noadopt", v, noadopts'[p][v]>> >>
       ELSE IF view'[p] = view[p] \/ evidence = "none" THEN <<>>
       ELSE << <<evidence, view'[p] - 1, highest'[p]>> >>)
      \o IF proposals' = proposals THEN <<>>
         ELSE << <<"backbone", proposal.view, proposal.parent>> >>

Triples(log) == [k \in DOMAIN log |-> <<log[k].view, log[k].parent, log[k].payload>>]
==============================================================================
