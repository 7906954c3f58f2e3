"""Has TLC check that random runs of the C++ chain are behaviours of its model.

The runs are the checker's own, faulty nodes included. Each handler that a correct node runs must
be an action of the model, with the same outcome. Tampered runs go along, and must be rejected at
the step that was tampered with.
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from chain_common import log_situations, reaches_all, run_model
from common import add_run_options, differences, record_runs
from tla_text import from_tla, module_text
from tlc_tools import TlcError, exit_with

BATCH = 300  # Runs for each start of TLC.
OUTCOME = ("view", "highest", "sent", "committed")

EVENTS = {
    "start": "starts",
    "timeout": "times out in view {view}",
    "completes": "completes view {view}",
    "adopt": "delivers an adopt certificate for view {view}",
    "complete": "delivers a complete certificate for view {view}",
    "noadopt": "delivers n{0}'s noadopt block for view {view}",
    "backbone": "delivers a backbone block for view {view} with parent {0}",
    "joins": "probes view {view} with no timeout",
    "skips": "leaves view {view} with no certificate",
    "adopt-forms": "is the first to hold a certificate for a block of view {view} with parent {0}",
    "complete-forms": "is the first to hold a complete certificate for view {view}",
    "other": "acts on an input that the model does not act on",
}

SITUATIONS = (
    "a faulty node",
    "a commit",
    "a skipped view",
    "two skipped views in a row",
    "a committed block that nobody completed",
    "a committed block of a faulty leader",
    "an equivocating leader",
    "a probe that adopts",
    "a completion after leaving the view",
)


class Event(NamedTuple):
    step: int  # The simulator's number for it. One step can have several events.
    node: int
    kind: str
    view: int
    detail: tuple[int, ...]
    outcome: tuple[Any, ...]  # See OUTCOME. Empty when a certificate forms.


@dataclass(frozen=True)
class Run:
    nodes: int
    faulty: list[int]
    leaders: tuple[int, ...]
    events: list[Event]


@dataclass(frozen=True)
class Rejection:
    step: int
    reasons: list[str]


def read_run(line: str) -> Run:
    fields = from_tla(line)
    return Run(**fields | {"events": [Event(*event) for event in fields["events"]]})


def runs_module(runs: list[Run]) -> str:
    """Many events are alike, and TLC parses slowly, so a run holds positions in one table."""
    table: dict[tuple[object, ...], int] = {}
    described = []
    for run in runs:
        next_steps = [event.step for event in run.events[1:]] + [0]
        positions = tuple(
            table.setdefault((*event[1:], event.step != next_step), len(table) + 1)
            for event, next_step in zip(run.events, next_steps, strict=True)
        )
        nodes = list(range(run.nodes))
        described.append(
            {"nodes": nodes, "faulty": run.faulty, "leaders": run.leaders, "events": positions}
        )
    return module_text("Runs", "Naturals, TLC", Runs=tuple(described), Events=tuple(table))


def explain(event: Event, why: object) -> list[str]:
    what = f"n{event.node} " + EVENTS[event.kind].format(*event.detail, view=event.view)
    if why is None:
        return [what, "the model does not allow that"]
    if not isinstance(why, tuple):
        return [what, "it has a threshold of noadopt blocks and does not act on it"]
    model, code = (dict(zip(OUTCOME, side, strict=True)) for side in (why, event.outcome))
    return [what, *differences(model, code)]


def validate(runs: list[Run]) -> list[Rejection | None]:
    """For each run, the first step that the model does not take. TLC starts once."""
    config = "INIT Init  NEXT Next  VIEW Position"
    taken = [0] * len(runs)
    objections = {}
    for line in run_model("ChainTraces", config, {"Runs.tla": runs_module(runs)}):
        number, count, *why = from_tla(line)
        taken[number - 1] = max(taken[number - 1], count)
        if why:
            objections[number - 1, count] = why[0]
    return [
        Rejection(run.events[count].step, explain(run.events[count], objections.get((i, count))))
        if count < len(run.events)
        else None
        for i, (run, count) in enumerate(zip(runs, taken, strict=True))
    ]


def with_outcome(event: Event, **changes: object) -> Event:
    outcome = dict(zip(OUTCOME, event.outcome, strict=True)) | changes
    return event._replace(outcome=tuple(outcome.values()))


# For each way to tamper with a run: the events that it suits, and what ends the run in their place.
TAMPERINGS: dict[str, tuple[Callable[[Event], object], Callable[[Event], list[Event]]]] = {
    "a lost commit": (
        lambda e: e.kind == "completes" and e.outcome[3],
        lambda e: [with_outcome(e, committed=())],
    ),
    "a noadopt block without its history": (
        lambda e: e.kind == "timeout" and ("noadopt", e.view, 1) in e.outcome[2],
        lambda e: [with_outcome(e, sent=(("noadopt", e.view, 0),))],
    ),
    "a proposal that passes over a completed view": (
        lambda e: e.kind == "completes" and e.view == e.outcome[0] - 1,
        lambda e: [e, e._replace(kind="backbone", view=e.view + 1, detail=(0, 0))],
    ),
    "an ignored quorum of noadopts": (lambda e: e.kind == "skips", lambda e: []),
}


def tamperings(runs: list[Run]) -> Iterator[tuple[str, Run, int]]:
    """What was done, the run that it gives, and the step at which that must be rejected."""
    for what, (suits, edit) in TAMPERINGS.items():
        places = ((run, i) for run in runs for i, event in enumerate(run.events) if suits(event))
        for run, i in islice(places, 1):
            event = run.events[i]
            yield what, replace(run, events=run.events[:i] + edit(event)), event.step


def situations(run: Run) -> set[str]:
    events = [event for event in run.events if event.outcome]
    committed = {block for event in events for block in event.outcome[3]}
    completed = {event.view for event in run.events if event.kind == "complete-forms"}
    probes = [event for event in events if event.kind in ("timeout", "joins")]
    found = {
        "a faulty node": run.faulty,
        "a committed block that nobody completed": {b[0] for b in committed} - completed,
        "a committed block of a faulty leader": any(
            run.leaders[view - 1] in run.faulty for view, _, _ in committed
        ),
        "an equivocating leader": any(e.kind == "backbone" and e.detail[1] for e in events),
        "a probe that adopts": any(("adopt", e.view, e.view) in e.outcome[2] for e in probes),
        "a completion after leaving the view": any(
            e.kind == "completes" and e.outcome[3] and not e.outcome[2] for e in events
        ),
    }
    return log_situations(committed) | {name for name, holds in found.items() if holds}


def check(runs: list[Run]) -> bool:
    tampered = list(tamperings(runs))
    batch = runs + [run for _, run, _ in tampered]
    verdicts = [v for i in range(0, len(batch), BATCH) for v in validate(batch[i : i + BATCH])]
    rejected = [(number, v) for number, v in enumerate(verdicts[: len(runs)], 1) if v]
    for number, rejection in rejected[:3]:
        print(f"run {number} is rejected at step {rejection.step}")
        print("\n".join(f"  {reason}" for reason in rejection.reasons))

    events = sum(len(run.events) for run in runs)
    sizes = ", ".join(map(str, sorted({run.nodes for run in runs})))
    views = sum(len(run.leaders) - 1 for run in runs)
    print(f"TLC accepts {len(runs) - len(rejected)} of {len(runs)} runs", end=" ")
    print(f"({events:,} events, {views:,} views, n = {sizes})")
    if rejected or not reaches_all(SITUATIONS, map(situations, runs)):
        return False

    if len(tampered) < len(TAMPERINGS):
        raise TlcError("too few runs to tamper with in every way: ask for more cases")
    for (what, _, step), verdict in zip(tampered, verdicts[len(runs) :], strict=True):
        if verdict is None or verdict.step != step:
            print(f"FAILED: a run with {what} is not rejected at step {step}")
            return False
        print(f"a run with {what} is rejected at step {step}: {'; '.join(verdict.reasons)}")
    return True


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recorder", help="the path of record_chain")
    parser.add_argument("--protocol", choices=("chain", "chain-linear"), default="chain")
    add_run_options(parser)
    args = parser.parse_args()
    return check([read_run(line) for line in record_runs(args, args.protocol)])


if __name__ == "__main__":
    exit_with(main)
