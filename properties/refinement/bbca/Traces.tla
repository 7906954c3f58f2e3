------------------------------- MODULE Traces --------------------------------
(* Follows recorded runs of the code through the model. Runs, which the      *)
(* script writes, gives each run's committee and steps. A step is taken only *)
(* if it is an action of the model, and that action leaves the node in the   *)
(* recorded state with the recorded outputs.                                 *)
EXTENDS Runs, Sequences, FiniteSets

VARIABLES run, taken, node

Model(r) == INSTANCE Inputs WITH
  Nodes <- Runs[r].nodes, Faulty <- Runs[r].faulty, Sender <- Runs[r].sender,
  Values <- Runs[r].values, Invalid <- Runs[r].invalid

Init == \E r \in DOMAIN Runs : run = r /\ taken = 0 /\ Model(r)!Init

\* `outputs` is a sequence, so that a repeated one shows. `changed` has the fields that changed.
Follow(r, p, kind, q, m, outputs, changed) ==
  /\ Model(r)!Take(p, kind, q, m)
  /\ LET emitted == Model(r)!Emitted(kind, node[p], node'[p]) IN
     IF /\ node'[p] = changed @@ node[p]
        /\ emitted = {outputs[i] : i \in DOMAIN outputs}
        /\ Cardinality(emitted) = Len(outputs)
     THEN PrintT(ToString(<<r, taken + 1>>))
     ELSE PrintT(ToString(<<r, taken, node'[p], emitted>>)) /\ FALSE

Next ==
  \E r \in {run} :
    /\ taken < Len(Runs[r].steps)
    /\ LET step == Steps[Runs[r].steps[taken + 1]]
       IN  Follow(r, step[1], step[2], step[3], step[4], step[5], step[6])
    /\ taken' = taken + 1 /\ UNCHANGED run
==============================================================================
