"""Makes a C++ node take every local transition in the primitive's state graph at n = 4.

TLC lists the transitions. The node is brought to each one's start by a shortest run of such
transitions, and its fields and outputs are compared with the model's after every step.
"""

import argparse
import json
from dataclasses import dataclass
from functools import cache

from bbca_common import FORMS, Input, State, describe, run_model, sparse
from common import differences, run_code
from tla_text import from_tla
from tlc_tools import TlcError, exit_with

NODES = 4
# The driven node and the faulty one. The sender is node 0.
ROLES = {"faulty sender": (1, 0), "correct sender": (1, 3), "as the sender": (0, 3)}


@dataclass(frozen=True)
class Transition:
    parent: int  # the transition that leads to its start, counting from 1; 0 for a fresh node
    given: Input
    state: State
    outputs: list[list[str]]


def state_key(state: State) -> str:
    return json.dumps(state, sort_keys=True)


def local_graph(form: str, focus: int, faulty: int) -> tuple[State, dict[str, dict[str, None]]]:
    """The first state, and for each state of the node the distinct transitions that TLC prints."""
    config = f"""
        CONSTANTS Nodes = {set(range(NODES))}  Faulty = {{{faulty}}}  Sender = 0  Focus = {focus}
                  Values = {{"a", "b", "bad"}}  Invalid = {{"bad"}}
        SPECIFICATION TransitionSpec  VIEW View"""
    graph: dict[str, dict[str, None]] = {}
    transitions: dict[str, None] = {}
    key_of = cache(lambda line: state_key(sparse(from_tla(line))))
    for line in run_model(form, "LocalTransitions", config, {}):
        if line.startswith("<<"):
            transitions[line] = None
        else:
            transitions = graph.setdefault(key_of(line), {})
    if not graph:
        raise TlcError("TLC printed no state")
    return json.loads(next(iter(graph))), graph


def tour(first: State, graph: dict[str, dict[str, None]]) -> list[Transition]:
    """Every transition once, breadth first."""
    parse = cache(from_tla)
    transitions: list[Transition] = []
    queue = [(0, first)]
    seen = {state_key(first)}
    for parent, start in queue:
        for line in graph[state_key(start)]:
            given, *effect = parse(line)
            outputs, changed = effect or ([], {})
            state = start | sparse(changed) if changed else start
            transitions.append(Transition(parent, given, state, sorted(map(list, outputs))))
            if changed and (key := state_key(state)) not in seen:
                seen.add(key)
                queue.append((len(transitions), state))
    if seen != graph.keys():
        raise TlcError("TLC printed a state that none of its transitions leads to")
    return transitions


def explain(transitions: list[Transition], number: int, node: int) -> list[str]:
    steps = []
    while number > 0:
        steps.append(describe(node, transitions[number - 1].given))
        number = transitions[number - 1].parent
    return [f"{count}. {step}" for count, step in enumerate(reversed(steps), 1)]


def check(driver: str, form: str, role: str) -> bool:
    focus, faulty = ROLES[role]
    first, graph = local_graph(form, focus, faulty)
    transitions = tour(first, graph)
    script = "".join(
        f"{t.parent} {t.given[0]} {t.given[1]} {t.given[2] or '-'}\n" for t in transitions
    )
    reports = run_code([driver, form, NODES, focus], script)
    expected = [(t.state, t.outputs) for t in transitions]
    expected.insert(0, (first, []))
    if len(reports) != len(expected):
        raise TlcError(f"{driver} reported {len(reports)} states, not {len(expected)}")
    read = cache(json.loads)
    for number, (line, (state, outputs)) in enumerate(zip(reports, expected, strict=True)):
        code_state, code_outputs = read(line)["state"], sorted(read(line)["outputs"])
        if (code_state, code_outputs) != (state, outputs):
            steps = explain(transitions, number, focus)
            print(f"{form}, {role}: the code leaves the model at step {len(steps)}")
            found = differences(state | {"output": outputs}, code_state | {"output": code_outputs})
            print("\n".join(f"  {line}" for line in steps + found))
            return False
    print(f"{form}, {role}: all {len(transitions):,} transitions of {len(graph):,} states agree")
    return True


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("driver", help="the path of drive_bbca")
    parser.add_argument("--form", choices=FORMS, help="only this form of the protocol")
    parser.add_argument("--role", choices=ROLES, help="only this role of the node")
    args = parser.parse_args()
    forms = [args.form] if args.form else FORMS
    roles = [args.role] if args.role else ROLES
    return all(check(args.driver, form, role) for form in forms for role in roles)


if __name__ == "__main__":
    exit_with(main)
