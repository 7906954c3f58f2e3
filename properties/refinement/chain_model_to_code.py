"""Makes C++ chain nodes follow random behaviours of the model.

TLC simulates ChainBehaviours.tla, which prints each behaviour as a script of inputs. The driver
gives each input to a real node, whose state must then be the model's.
"""

import argparse
from dataclasses import dataclass
from typing import Any

from chain_common import log_situations, reaches_all, run_model
from common import differences, run_code
from tla_text import from_tla, to_tla
from tlc_tools import TlcError, exit_with, positive

Step = dict[str, Any]  # node, input and, for a correct node, state


@dataclass(frozen=True)
class Committee:
    nodes: int
    faulty: list[int]
    views: int  # A behaviour ends when a node leaves this view.
    percent: int  # of the behaviours


COMMITTEES = (Committee(4, [3], 5, 60), Committee(4, [1], 5, 30), Committee(7, [2, 3], 4, 10))

SITUATIONS = (
    "a commit",
    "a skipped view",
    "two skipped views in a row",
    "a timeout that adopts",
    "a probe on f+1 noadopts",
    "a completion after leaving the view",
    "a READY after leaving the view",
    "a refused proposal",
    "a second proposal that is not echoed",
)


def behaviours(committee: Committee, count: int, seed: int) -> list[tuple[Step, ...]]:
    config = f"""
        CONSTANTS Nodes = {to_tla(set(range(committee.nodes)))}  Faulty = {to_tla(committee.faulty)}
                  MaxView = {committee.views + 1}  Leader <- RoundRobin  Payloads = {{0, 1, 2, 3}}
        INIT BehaviourInit  NEXT BehaviourNext"""
    options = ["-simulate", f"num={count}", "-depth", "5000", "-seed", str(seed)]
    scripts = run_model("ChainBehaviours", config, {}, options)
    if len(scripts) != count:
        raise TlcError(f"TLC finished {len(scripts)} behaviours, not {count}")
    return [from_tla(script) for script in scripts]


def command(step: Step) -> str:
    words = list(step["input"])
    if words[0] == "forge":
        *block, basis, extra = words
        words = [*block, *basis, "/", *extra]
    return " ".join(map(str, [step["node"], *words]))


def describe(step: Step) -> str:
    kind, *rest = step["input"]
    text = {
        "block": "receives block {} ({}, view {})",
        "echoes": "receives a quorum of ECHOs for block {} ({}, view {})",
        "readies": "receives a quorum of READYs for block {} ({}, view {})",
        "timeout": "times out in view {}",
        "forge": "forges a block: {}, view {}, payload {}, resting on {}, also referring to {}",
    }[kind]
    return f"n{step['node']} {text.format(*rest)}"


def situations(script: tuple[Step, ...]) -> set[str]:
    seen: set[str] = set()
    states: dict[int, dict[str, Any]] = {}
    for step in script:
        before, after = states.get(step["node"]), step.get("state")
        if after is None:
            continue
        states[step["node"]] = after
        seen |= log_situations(after["log"])
        if before is None:
            continue
        kind, subject, *about = step["input"]
        made = {block[0] for block in after["made"][len(before["made"]) :]}
        stays = before["view"] == after["view"]
        found = {
            "a timeout that adopts": kind == "timeout" and "adopt" in made,
            "a probe on f+1 noadopts": kind == "block" and "noadopt" in made,
            "a completion after leaving the view": kind == "readies" and stays,
            "a READY after leaving the view": before["readied"] != after["readied"]
            and about[1] < before["view"],
            "a refused proposal": kind == "block" and subject not in after["delivered"],
            "a second proposal that is not echoed": kind == "block"
            and about[0] == "backbone"
            and subject in set(after["delivered"]) - set(after["echoed"]),
        }
        seen |= {name for name, holds in found.items() if holds}
    return seen


def agrees(driver: str, committee: Committee, scripts: list[tuple[Step, ...]]) -> bool:
    name = f"n={committee.nodes}, faulty {to_tla(committee.faulty)}, {committee.views} views"
    text = "".join("reset\n" + "".join(f"{command(s)}\n" for s in script) for script in scripts)
    lines = run_code([driver, committee.nodes, *committee.faulty], text)
    if len(lines) != sum(map(len, scripts)):
        raise TlcError(f"{driver} did not answer every input")
    reports = map(from_tla, lines)
    for number, script in enumerate(scripts, 1):
        for count, step in enumerate(script, 1):
            if found := differences(step.get("state", {}), next(reports) or {}):
                print(f"{name}: in behaviour {number} the code leaves the model at step {count}")
                steps = [f"{i}. {describe(each)}" for i, each in enumerate(script[:count], 1)]
                print("\n".join(f"  {line}" for line in steps + found))
                return False
    print(f"{name}: all {len(scripts)} behaviours agree ({len(lines):,} steps)")
    return True


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("driver", help="the path of drive_chain")
    parser.add_argument("--cases", type=positive, default=200, help="behaviours (default 200)")
    parser.add_argument("--seed", type=positive, default=1)
    args = parser.parse_args()
    reached: list[set[str]] = []
    for committee in COMMITTEES:
        scripts = behaviours(committee, -(-args.cases * committee.percent // 100), args.seed)
        if not agrees(args.driver, committee, scripts):
            return False
        reached += map(situations, scripts)
    return reaches_all(SITUATIONS, reached)


if __name__ == "__main__":
    exit_with(main)
