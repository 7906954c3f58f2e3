-------------------------- MODULE LocalTransitions ---------------------------
(* Prints every transition that the correct node Focus makes anywhere in the *)
(* model's state graph, including those that change nothing.                 *)
(*                                                                           *)
(* What Focus can do depends on the others only through what they have sent, *)
(* and nothing forces it to receive a message. So no transition is lost if   *)
(* the others never probe, and send all that they can before Focus moves.    *)
EXTENDS Inputs, TLC

CONSTANT Focus
Others == Correct \ {Focus}

OthersMove == (\E p \in Others : Provoke(p)) /\ node' # node

Inputs ==
  {<<"probe", Focus, "">>} \cup ({"broadcast"} \X {Focus} \X Values) \cup (Kinds \X Nodes \X Values)

Report(input, old, new) ==
  IF old = new /\ input[1] # "probe" THEN <<input>>
  ELSE <<input, Emitted(input[1], old, new),
         [field \in {name \in DOMAIN old : old[name] # new[name]} |-> new[field]]>>

\* Prints the state of Focus, and then a line for each input that it can get there.
FocusMoves ==
  /\ PrintT(ToString(node[Focus]))
  /\ \E input \in Inputs :
       /\ Take(Focus, input[1], input[2], input[3])
       /\ PrintT(ToString(Report(input, node[Focus], node'[Focus])))
       /\ node' # node

TransitionSpec == Init /\ [][IF ENABLED OthersMove THEN OthersMove ELSE FocusMoves]_node
View == <<node[Focus], [p \in Others |-> Outline(p)]>>
==============================================================================
