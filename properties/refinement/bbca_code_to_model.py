"""Has TLC check that random runs of the C++ primitive are behaviours of its model.

The runs are the checker's own, faulty nodes included. After each step of a correct node, TLC
compares that node's fields and outputs with the model's. Tampered runs go along in every batch,
and must be rejected at the step that was tampered with.
"""

import argparse
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from bbca_common import FORMS, Input, State, describe, run_model, sparse
from common import add_run_options, differences, record_runs
from tla_text import from_tla, module_text, to_tla
from tlc_tools import TlcError, exit_with

KINDS = {
    "all-to-all": ("INIT", "ECHO", "READY"),
    "linear": ("INIT", "ECHO", "ADOPT", "READY", "COMPLETE"),
}
BATCH = 300  # Runs for each start of TLC.


@dataclass(frozen=True)
class Step:
    node: int
    given: Input
    outputs: tuple[tuple[str, ...], ...]
    state: State


@dataclass(frozen=True)
class Run:
    nodes: int
    faulty: list[int]
    sender: int
    invalid: list[str]
    steps: list[Step]


@dataclass(frozen=True)
class Rejection:
    step: int  # From 1.
    reasons: list[str]


def read_run(line: str) -> Run:
    fields = json.loads(line)
    steps = [
        Step(
            step["node"],
            tuple(step["input"]),
            tuple(map(tuple, step["after"]["outputs"])),
            step["after"]["state"],
        )
        for step in fields.pop("steps")
    ]
    return Run(**fields, steps=steps)


def run_for_tlc(form: str, run: Run, table: dict[str, int]) -> dict[str, object]:
    """Many steps are alike, and TLC parses slowly, so a run holds positions in `table`."""
    values = sorted({s.given[2] for s in run.steps if s.given[0] not in ("probe", "junk")})
    keys = {"sent": KINDS[form], "nEcho": values, "nReady": values}
    states: dict[int, State] = {}
    positions = []
    for step in run.steps:
        before = states.get(step.node, {})
        changed = {
            name: dict.fromkeys(keys[name], []) | value if name in keys else value
            for name, value in step.state.items()
            if before.get(name) != value
        }
        states[step.node] = step.state
        text = to_tla((step.node, *step.given, step.outputs, changed))
        positions.append(table.setdefault(text, len(table) + 1))
    return {
        "nodes": list(range(run.nodes)),
        "faulty": run.faulty,
        "sender": run.sender,
        "values": values,
        "invalid": [value for value in run.invalid if value in values],
        "steps": tuple(positions),
    }


def validate(form: str, runs: list[Run]) -> list[Rejection | None]:
    """For each run, the first step that the model does not take. TLC starts once."""
    table: dict[str, int] = {}
    described = tuple(run_for_tlc(form, run, table) for run in runs)
    text = module_text("Runs", "Naturals, TLC", Runs=described)
    text = text.replace("\n====", "\nSteps == <<\n" + ",\n".join(table) + ">>\n====")
    progress = {}
    for line in run_model(form, "Traces", "INIT Init NEXT Next", {"Runs.tla": text}):
        number, taken, *model = from_tla(line)
        progress[number] = (taken, model)

    verdicts: list[Rejection | None] = []
    for number, run in enumerate(runs, 1):
        taken, model = progress.get(number, (0, []))
        if taken == len(run.steps):
            verdicts.append(None)
            continue
        step = run.steps[taken]
        reasons = ["in the model, that message has not been sent"]
        if model:
            expected = sparse(model[0]) | {"output": sorted(model[1])}
            reasons = differences(expected, step.state | {"output": sorted(step.outputs)})
        verdicts.append(Rejection(taken + 1, [describe(step.node, step.given), *reasons]))
    return verdicts


def tamperings(runs: list[Run]) -> Iterator[tuple[str, Run, int]]:
    """What was done, the run that it gives, and the step at which that must be rejected."""
    shortest_first = sorted(runs, key=lambda run: len(run.steps))
    places = [(run, i, step) for run in shortest_first for i, step in enumerate(run.steps)]
    completions = [p for p in places if any(output[0] == "complete" for output in p[2].outputs)]
    readies = [p for p in places if p[2].given[0] == "READY" and p[2].given[1] not in p[0].faulty]
    if not completions or not readies:
        return

    run, i, step = completions[0]
    for what, forged in (
        ("a changed field", replace(step, state=step.state | {"abort": not step.state["abort"]})),
        ("a missing output", replace(step, outputs=())),
        ("a repeated output", replace(step, outputs=step.outputs * 2)),
    ):
        yield what, replace(run, steps=[*run.steps[:i], forged, *run.steps[i + 1 :]]), i + 1
    run, _, step = readies[0]
    yield "a READY that nobody sent", replace(run, steps=[step, *run.steps]), 1


def situations(run: Run) -> set[str]:
    seen = {output[0] for step in run.steps for output in step.outputs}
    seen &= {"complete", "adopt", "noadopt"}
    if run.faulty:
        seen.add("faulty sender" if run.sender in run.faulty else "other faulty node")
    if len({value for step in run.steps for value in step.state["sent"].get("ECHO", [])}) > 1:
        seen.add("split ECHOs")
    return seen


def check(form: str, runs: list[Run]) -> bool:
    tampered = list(tamperings(runs))
    batch = runs + [run for _, run, _ in tampered]
    verdicts = [
        v for i in range(0, len(batch), BATCH) for v in validate(form, batch[i : i + BATCH])
    ]
    rejected = [(number, v) for number, v in enumerate(verdicts[: len(runs)], 1) if v]
    for number, rejection in rejected[:3]:
        print(f"{form}: run {number} is rejected at step {rejection.step}")
        print("\n".join(f"  {reason}" for reason in rejection.reasons))

    sizes = sorted({run.nodes for run in runs})
    steps = sum(len(run.steps) for run in runs)
    print(f"{form}: TLC accepts {len(runs) - len(rejected)} of {len(runs)} runs", end=" ")
    print(f"({steps:,} steps, n = {', '.join(map(str, sizes))})")
    reached = Counter(name for run in runs for name in situations(run))
    print("  runs with " + ", ".join(f"{name}: {count}" for name, count in sorted(reached.items())))
    if rejected:
        return False
    if not tampered:
        raise TlcError("no run completes, so none could be tampered with: ask for more cases")

    for (what, _, step), verdict in zip(tampered, verdicts[len(runs) :], strict=True):
        if verdict is None or verdict.step != step:
            print(f"  FAILED: a run with {what} is not rejected at step {step}")
            return False
        print(f"  a run with {what} is rejected at step {step}: {'; '.join(verdict.reasons)}")
    return True


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recorder", help="the path of record_bbca")
    parser.add_argument("--form", choices=FORMS, default=FORMS[0])
    add_run_options(parser)
    args = parser.parse_args()
    return check(args.form, [read_run(line) for line in record_runs(args, args.form)])


if __name__ == "__main__":
    exit_with(main)
