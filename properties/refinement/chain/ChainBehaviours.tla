--------------------------- MODULE ChainBehaviours ---------------------------
(* Behaviours of Chain that real nodes can be made to follow. Chain has no   *)
(* messages, so this module adds the blocks and votes that would cause each  *)
(* step, and writes them down as a script. Every step is an action of Chain  *)
(* or leaves Chain's variables alone. Run it in TLC's simulation mode.       *)
EXTENDS ChainInputs, MCChain

VARIABLES
  dag,       \* every block so far; a block is named by its position
  handled,   \* for each correct node, the blocks that it has made, delivered or refused
  votes,     \* for each correct node, the blocks that it has echoed, locked and sent READY for
  odds,      \* fixed for each behaviour, so that behaviours differ more than by chance
  script     \* the inputs so far, each with the state in which it must leave its node

\* `highest` is the highest view certified in the block's history, and `past` includes that
\* history. The kinds are "backbone" and the new-view ones: "noadopt", "adopt" and "complete".
DagBlock(kind, author, v, certified, past) ==
  [kind |-> kind, author |-> author, view |-> v, highest |-> certified, past |-> past,
   payload |-> 0, valid |-> TRUE]

Blocks(kinds, v) == {i \in DOMAIN dag : dag[i].kind \in kinds /\ dag[i].view = v}
Authors(blocks) == {dag[i].author : i \in blocks}
AsBlock(i) == Block(dag[i].view, dag[i].highest, dag[i].payload)
Certified(v) == {i \in Blocks({"backbone"}, v) : dag[i].valid /\ AsBlock(i) \in bbca[v].adoptable}
Voters(kind, i) == Faulty \cup {p \in Correct : i \in votes[p][kind]}

\* What is compared with the real node.
State(p) ==
  LET own == SelectSeq(dag, LAMBDA b : b.author = p) IN
  [view      |-> view[p],
   highest   |-> highest[p],
   log       |-> Triples(Log(p)),
   made      |-> [k \in DOMAIN own |-> <<own[k].kind, own[k].view, own[k].highest>>],
   delivered |-> {i \in handled[p] : dag[i].valid},
   echoed    |-> votes[p].echoed,
   readied   |-> votes[p].readied]

Expect(p, input) == [node |-> p, input |-> input, state |-> State(p)']

BehaviourInit ==
  /\ Init
  /\ dag = IF Leader(1) \in Correct THEN <<DagBlock("backbone", Leader(1), 1, 0, {})>> ELSE <<>>
  /\ handled = [p \in Correct |-> IF p = Leader(1) THEN {1} ELSE {}]
  /\ votes = [p \in Correct |-> [echoed |-> handled[p], locked |-> {}, readied |-> {}]]
  /\ odds \in
       [patience : {2, N, 2 * N, 4 * N, 8 * N},   \* inputs between timeouts, unless all is quiet
        doomed   : {v..v + more : v \in Views, more \in 0..1} \cup {{}}]   \* views left uncertified
  /\ script = <<>>

------------------------------------------------------------------------------
(* Correct nodes.                                                            *)

\* Adds the blocks that p makes in this step of Chain, in which it got the blocks `received`.
MakeBlocks(p, received, evidence) ==
  LET made == Made(p, evidence)
      After(count) == handled[p] \cup received \cup Len(dag) + 1..Len(dag) + count
  IN  /\ dag' = dag \o [k \in DOMAIN made |->
                          DagBlock(made[k][1], p, made[k][2], made[k][3], After(k - 1))]
      /\ handled' = [handled EXCEPT ![p] = After(Len(made))]
      /\ votes' = IF proposals' = proposals THEN votes
                  ELSE [votes EXCEPT ![p].echoed = @ \cup {Len(dag')}]

\* A probe answers adopt exactly if the node has had a quorum of ECHOs.
Answers(p, v) == (noadopts' = noadopts) <=> \E i \in votes[p].locked : dag[i].view = v

ReceiveNewView(p, i) ==
  LET v == dag[i].view IN
  /\ IF dag[i].kind = "noadopt" THEN UNCHANGED vars ELSE DeliverCertificate(p, dag[i].kind, v)
  /\ MakeBlocks(p, {i}, dag[i].kind)

ReceiveProposal(p, i) ==
  /\ handled' = [handled EXCEPT ![p] = @ \cup {i}]
  /\ IF dag[i].valid /\ \A j \in votes[p].echoed : dag[j].view # dag[i].view
     THEN votes' = [votes EXCEPT ![p].echoed = @ \cup {i}]
     ELSE UNCHANGED votes
  /\ UNCHANGED <<vars, dag>>

Input(p, input) == script' = Append(script, Expect(p, input))
About(name, i) == <<name, i, dag[i].kind, dag[i].view>>

Receive(p) ==
  \E i \in DOMAIN dag \ handled[p] :
    /\ dag[i].past \subseteq handled[p]
    /\ IF dag[i].kind = "backbone" THEN ReceiveProposal(p, i) ELSE ReceiveNewView(p, i)
    /\ Input(p, About("block", i))

ReceiveEchoes(p) ==
  \E v \in Views : \E i \in (Certified(v) \cap handled[p]) \ votes[p].locked :
    /\ votes' = [votes EXCEPT ![p].locked = @ \cup {i},
                              ![p].readied = IF SaidNoAdopt(p, v) THEN @ ELSE @ \cup {i}]
    /\ UNCHANGED <<vars, dag, handled>>
    /\ Input(p, About("echoes", i))

ReceiveReadies(p) ==
  \E v \in Views :
    /\ Complete(p, v)
    /\ \E i \in Certified(v) \cap handled[p] :
         MakeBlocks(p, {}, "complete") /\ Input(p, About("readies", i))

TimerExpires(p) ==
  /\ Timeout(p) /\ Answers(p, view[p]) /\ MakeBlocks(p, {}, "adopt")
  /\ Input(p, <<"timeout", view[p]>>)

\* A real node acts on a threshold in the same step as the block that reaches it.
LastNode == script[Len(script)].node
Heard(p, v) == Authors(Blocks({"noadopt"}, v) \cap handled[p])
LastNoAdopt ==
  IF script = <<>> THEN {}
  ELSE LET input == script[Len(script)].input IN
       IF input[1] = "block" /\ dag[input[2]].kind = "noadopt" THEN {dag[input[2]].view} ELSE {}

IsBusy == \E v \in LastNoAdopt : MustAct(LastNode, v, Heard(LastNode, v))

FinishStep ==
  \E v \in LastNoAdopt : \E p \in {LastNode} :
    /\ \/ MustJoin(p, v, Heard(p, v)) /\ JoinNoAdopts(p, v) /\ Answers(p, v)
          /\ MakeBlocks(p, {}, "adopt")
       \/ MustSkip(p, v, Heard(p, v)) /\ SkipView(p, v) /\ MakeBlocks(p, {}, "none")
    /\ script' = [script EXCEPT ![Len(script)] = Expect(p, @.input)]

CertificateForms ==
  /\ \E i \in UNION {votes[p].echoed : p \in Correct} :
       \/ /\ dag[i].view \notin odds.doomed /\ IsQuorum(Voters("echoed", i))
          /\ AdoptCertificateForms(AsBlock(i))
       \/ IsQuorum(Voters("readied", i)) /\ CompleteCertificateForms(dag[i].view)
  /\ UNCHANGED <<dag, handled, votes, script>>

------------------------------------------------------------------------------
(* Faulty nodes.                                                             *)

\* `basis` is the certified block, or the justification, and `extra` any other references.
Forged(kind, author, v, basis, extra) ==
  LET parents == basis \cup extra
      levels == {0} \cup {dag[i].highest : i \in parents}
                    \cup IF kind \in {"adopt", "complete"} THEN {v} ELSE {}
  IN  DagBlock(kind, author, v, CHOOSE top \in levels : \A level \in levels : level <= top,
               parents \cup UNION {dag[i].past : i \in parents})

Forge(b, basis, extra) ==
  /\ dag' = Append(dag, b)
  /\ script' = Append(script, [node |-> b.author,
                               input |-> <<"forge", b.kind, b.view, b.payload, basis, extra>>])
  /\ UNCHANGED <<vars, handled, votes>>

\* No reference, or one to the latest valid block.
Extras == {{}} \cup {{i} : i \in {i \in {Len(dag)} \ {0} : dag[i].valid}}
LiveViews == {view[p] : p \in Correct}

ForgeNoAdopt ==
  \E v \in LiveViews : \E author \in Faulty \ Authors(Blocks({"noadopt"}, v)), extra \in Extras :
    Forge(Forged("noadopt", author, v, {}, extra), {}, extra)

ForgeCertificate ==
  \E v \in Views, kind \in {"adopt", "complete"} :
    /\ kind = "complete" => bbca[v].completable # {}
    /\ IsCertified(v) /\ Blocks({kind}, v) = {}
    /\ \E author \in Faulty : Forge(Forged(kind, author, v, Certified(v), {}), Certified(v), {})

\* The empty justification stands for genesis.
Justifications(v) ==
  {{}} \cup {{i} : i \in UNION {Blocks({"adopt", "complete"}, u) : u \in 1..v - 1}}
       \cup {{i \in Blocks({"noadopt"}, v - 1) : dag[i].highest <= bound} : bound \in 0..v - 1}

Justifies(basis, v) ==
  \/ v = 1
  \/ \E i \in basis : dag[i].kind # "noadopt" /\ dag[i].view = v - 1
  \/ IsQuorum(Authors(basis))

\* The node must echo a justified proposal, and refuse whatever Chain finds invalid.
ForgeProposal(justified) ==
  \E v \in {w \in LiveViews : Leader(w) \in Faulty} :
    LET earlier == {i \in Blocks({"backbone"}, v) : dag[i].valid = justified} IN
    /\ Cardinality(earlier) < 2
    /\ \E basis \in Justifications(v), extra \in Extras :
         LET b == [Forged("backbone", Leader(v), v, basis, extra) EXCEPT
                     !.payload = Cardinality(Blocks({"backbone"}, v))]
             valid == IsValid(Block(v, b.highest, b.payload))
         IN  /\ IF justified THEN Justifies(basis, v) /\ b.highest < v ELSE ~valid
             /\ Forge([b EXCEPT !.valid = valid], basis, extra)

------------------------------------------------------------------------------
Traffic ==
  \/ CertificateForms
  \/ \E p \in Correct : Receive(p) \/ ReceiveEchoes(p) \/ ReceiveReadies(p)

IsOver == MaxView \in LiveViews
IsCalm == ~IsOver /\ ~IsBusy
IsImpatient == IsCalm /\ IF Len(script) % odds.patience = 0 THEN TRUE ELSE ~ENABLED Traffic

Calmly(action) == IsCalm /\ action /\ UNCHANGED odds
Impatiently(action) == IsImpatient /\ action /\ UNCHANGED odds

\* Each disjunct is apart, because TLC picks one at random and looks at no other.
BehaviourNext ==
  \/ FinishStep /\ UNCHANGED odds
  \/ Calmly(CertificateForms)
  \/ \E p \in Correct :
       \/ Calmly(Receive(p)) \/ Calmly(ReceiveEchoes(p)) \/ Calmly(ReceiveReadies(p))
       \/ Impatiently(TimerExpires(p))
  \/ Calmly(ForgeProposal(TRUE)) \/ Impatiently(ForgeProposal(FALSE))
  \/ Impatiently(ForgeNoAdopt) \/ Impatiently(ForgeCertificate)
  \/ IsOver /\ ~IsBusy /\ PrintT(ToString(script)) /\ FALSE
==============================================================================
