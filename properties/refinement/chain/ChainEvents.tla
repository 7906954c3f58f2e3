----------------------------- MODULE ChainEvents -----------------------------
(* The action of Chain for each event that record.cpp reports.               *)
EXTENDS ChainInputs

VARIABLE heard   \* for each correct node, <<view, author>> of the noadopt blocks that still count

EventInit == Init /\ heard = [p \in Correct |-> {}]

Heard(p, v) ==
  {h[2] : h \in {h \in heard[p] : h[1] = v}} \cup IF SaidNoAdopt(p, v) THEN {p} ELSE {}

IsBusy(p) == \E v \in {h[1] : h \in heard[p]} \cap view[p]..MaxView : MustAct(p, v, Heard(p, v))

\* `detail` is <<parent, payload>> for a backbone block, and <<author>> for a noadopt block.
Action(p, kind, v, detail) ==
  LET b == Block(v, detail[1], detail[2]) IN
  CASE kind = "adopt-forms"    -> AdoptCertificateForms(b)
    [] kind = "complete-forms" -> CompleteCertificateForms(v)
    [] kind = "completes"      -> IF IsNewComplete(p, v) THEN Complete(p, v) ELSE UNCHANGED vars
    [] kind = "timeout"        -> IF v = view[p] /\ ~SaidNoAdopt(p, v) THEN Timeout(p)
                                  ELSE UNCHANGED vars
    [] kind = "joins"          -> MustJoin(p, v, Heard(p, v)) /\ JoinNoAdopts(p, v)
    [] kind = "skips"          -> MustSkip(p, v, Heard(p, v)) /\ SkipView(p, v)
    [] kind = "backbone"       -> v <= view[p] /\ IsProposed(b) /\ IsValid(b) /\ UNCHANGED vars
    [] kind = "noadopt"        -> detail[1] \in (IF v \in Views THEN Deliverable(p, v) ELSE Faulty)
                                  /\ UNCHANGED vars
    [] kind \in {"adopt", "complete"} -> DeliverCertificate(p, kind, v)
    [] kind \in {"start", "other"}    -> UNCHANGED vars

Take(p, kind, v, detail) ==
  /\ Action(p, kind, v, detail)
  /\ heard' = [heard EXCEPT ![p] = IF kind = "noadopt" THEN @ \cup {<<v, detail[1]>>}
                                   ELSE {h \in @ : h[1] >= view'[p]}]

Evidence(kind) ==
  CASE kind \in {"complete", "completes"} -> "complete"
    [] kind = "skips" -> "none"
    [] OTHER -> "adopt"

\* What the step leaves at p: its view, its highest certificate, and what it sent and committed.
Outcome(p, kind) ==
  <<view'[p],
    highest'[p],
    IF kind = "start" /\ Leader(1) = p THEN << <<"backbone", 1, 0>> >> ELSE Made(p, Evidence(kind)),
    Triples(SubSeq(ledger'[p].log, Len(ledger[p].log) + 1, Len(ledger'[p].log)))>>
==============================================================================
