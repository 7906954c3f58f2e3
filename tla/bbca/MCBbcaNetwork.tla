---------------------------- MODULE MCBbcaNetwork ----------------------------
(* What MCBbca and MCLinearBbca share.                                       *)
EXTENDS BbcaNetwork, Bags

\* TLC spends as long on a step that changes nothing as on any other, unless it is ruled out.
Changes == node' # node

\* The paper's quorum, to put in place of Q (E1).
TwoFPlusOne == 2 * F + 1

Valid == Values \ Invalid
FirstValue == CHOOSE m \in Valid : TRUE

(* A view of the state, for safety only. It forgets the names of the nodes,  *)
(* by counting how many are alike; which node adopted, since nothing reads   *)
(* that; and the name of the value with the most ECHOs. Flags(p) and         *)
(* Stance(p, m) must give all else that decides what node p can do.          *)
ViewOf(Flags(_), Stance(_, _)) ==
  LET Echoes(m) == Cardinality(Signers("ECHO", m))
      leading == CHOOSE m \in Valid : \A other \in Valid : Echoes(m) >= Echoes(other)
      Swap(m) == IF m = FirstValue THEN leading ELSE IF m = leading THEN FirstValue ELSE m
      Summary(p) == <<p = Sender, Flags(p), [m \in Values |-> Stance(p, Swap(m))]>>
  IN  <<BagOfAll(Summary, SetToBag(Correct)),
        {Swap(m) : m \in UNION {node[p].adopted : p \in Correct}}>>
==============================================================================
