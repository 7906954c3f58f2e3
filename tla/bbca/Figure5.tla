------------------------------- MODULE Figure5 -------------------------------
(* Figure 5 of the paper, in its order and with its names. Each handler maps *)
(* a correct node's state to its next state; Bbca makes actions of them.     *)
(* "5:32" marks line 32. The listing's 2f+1 is Q here (E1).                  *)
EXTENDS BbcaNetwork

InitialState ==                                                       \* 5:1
  [nEcho         |-> [m \in Values |-> {}],                           \* 5:3-4
   nReady        |-> [m \in Values |-> {}],                           \* 5:5
   receivedEcho  |-> {},                                              \* 5:7
   receivedReady |-> {},                                              \* 5:8
   ready         |-> FALSE,                                           \* 5:9
   echo          |-> FALSE,                                           \* 5:10
   abort         |-> FALSE,                                           \* 5:11
   \* The node's outputs so far. No handler reads them.
   sent          |-> [INIT |-> {}, ECHO |-> {}, READY |-> {}],
   adopted       |-> {},
   completed     |-> {}]

BecomesInitialized(state, m) ==                                       \* 5:27
  Send([state EXCEPT !.echo = TRUE], "ECHO", m)                       \* 5:28-29

BecomesReady(state, m) ==                                             \* 5:31
  IF ~state.abort                                                     \* 5:32
  THEN Send([state EXCEPT !.ready = TRUE], "READY", m)                \* 5:33-34
  ELSE state

BbcaBroadcast(state, p, m) ==                                         \* 5:13
  IF p = Sender /\ ~state.echo /\ P(m)                                \* E4
  THEN Send(BecomesInitialized(state, m), "INIT", m)                  \* 5:14-15
  ELSE state

Adoptable(state) == {m \in Values : Cardinality(state.nEcho[m]) >= Q}

BbcaProbe(state) ==                                                   \* 5:17-19
  IF Adoptable(state) # {}                                            \* 5:20
  THEN [state EXCEPT !.adopted = @ \cup Adoptable(state)]             \* 5:21
  ELSE [state EXCEPT !.abort = TRUE]                                  \* 5:22-24

UponInit(state, q, m) ==                                              \* 5:37-38
  IF P(m) /\ q = Sender /\ ~state.echo                                \* 5:39
  THEN BecomesInitialized(state, m)                                   \* 5:40
  ELSE state

UponEcho(state, q, m) ==                                              \* 5:43-44
  IF P(m) /\ q \notin state.receivedEcho                              \* 5:45
  THEN LET counted == [state EXCEPT !.receivedEcho = @ \cup {q},      \* 5:46
                                    !.nEcho[m] = @ \cup {q}]          \* 5:47-48
       IN  IF ~counted.ready /\ Cardinality(counted.nEcho[m]) = Q     \* 5:49
           THEN BecomesReady(counted, m)                              \* 5:50
           ELSE counted
  ELSE state

UponReady(state, q, m) ==                                             \* 5:54-55
  IF P(m) /\ q \notin state.receivedReady                             \* 5:56
  THEN LET counted == [state EXCEPT !.receivedReady = @ \cup {q},     \* 5:57
                                    !.nReady[m] = @ \cup {q}]         \* 5:58-59
       IN  IF Cardinality(counted.nReady[m]) = Q                      \* 5:63
           THEN [counted EXCEPT !.completed = @ \cup {m}]             \* 5:64
           ELSE counted
  ELSE state
==============================================================================
