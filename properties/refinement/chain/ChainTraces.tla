----------------------------- MODULE ChainTraces -----------------------------
(* Follows recorded runs of the code through Chain. Runs, which the script   *)
(* writes, gives each run's committee and its events as positions in Events. *)
(* Each event prints how far its run has come, or why it goes no further.    *)
EXTENDS Runs, Sequences

VARIABLES run, taken, bbca, proposals, view, highest, noadopts, ledger, heard

Model(r) == INSTANCE ChainEvents WITH
  Nodes <- Runs[r].nodes, Faulty <- Runs[r].faulty, Payloads <- Nat,
  MaxView <- Len(Runs[r].leaders), Leader <- LAMBDA v : Runs[r].leaders[v]

Init == \E r \in DOMAIN Runs : run = r /\ taken = 0 /\ Model(r)!EventInit

Stop(r, why) == PrintT(ToString(<<r, taken, why>>)) /\ FALSE

Follow(r, p, kind, v, detail, outcome, endsStep) ==
  /\ Model(r)!Take(p, kind, v, detail)
  /\ LET expected == Model(r)!Outcome(p, kind) IN
     IF outcome # <<>> /\ outcome # expected THEN Stop(r, expected)
     ELSE IF endsStep /\ Model(r)!IsBusy(p)' THEN Stop(r, "busy")
     ELSE PrintT(ToString(<<r, taken + 1>>))

Next ==
  \E r \in {run} :
    /\ taken < Len(Runs[r].events)
    /\ \E e \in {Events[Runs[r].events[taken + 1]]} : Follow(r, e[1], e[2], e[3], e[4], e[5], e[6])
    /\ taken' = taken + 1 /\ UNCHANGED run

\* An event and its outcome allow one next state at most, so TLC need not hash the rest.
Position == <<run, taken>>
==============================================================================
