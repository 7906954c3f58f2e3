"""Breaks a copy of impl/ in small ways, and requires the random properties to notice."""

import argparse
import json
import os
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from builder import build_mutant, run
from catalogue import ROOT, Mutant, MutantError, read_catalogue

BUILD = ROOT / "build"
EXIT_VIOLATED = 1


@dataclass(frozen=True)
class Attempt:
    caught_by: str | None
    cases: int
    seconds: float
    steps: int
    scenario: str | None


@dataclass(frozen=True)
class Outcome:
    attempts: list[Attempt]
    as_expected: bool
    remark: str
    evidence: str


def attempt(program: Path, mutant: Mutant, seed: int, cases: int | None) -> Attempt:
    command = [str(program), "check", "--protocol", mutant.protocol, "--seed", str(seed)]
    command += ["--jobs", "1", "--json", "--out", str(program.parent / "counterexamples")]
    command += ["--only", mutant.only] if mutant.only else []
    command += ["--cases", str(cases)] if cases else []
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if not done.stdout:
        raise MutantError(f"{mutant.name}, seed {seed}: exit {done.returncode}\n{done.stderr}")
    report = json.loads(done.stdout)
    if done.returncode != EXIT_VIOLATED:
        return Attempt(None, report["cases"], report["seconds"], 0, None)
    found = report["violation"]
    return Attempt(
        found["property"], report["cases"], report["seconds"], found["step"], report["file"]
    )


def run_test(program: Path, test: str) -> subprocess.CompletedProcess[str]:
    command = [str(program), f"--gtest_filter={test}"]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def try_named_test(mutant: Mutant, attempts: list[Attempt]) -> Outcome:
    target, _, test = str(mutant.test).partition(":")
    if "[  PASSED  ] 1 test" not in run_test(BUILD / "tests" / target, test).stdout:
        raise MutantError(f"{mutant.name}: {mutant.test} is missing, or fails without the mutant")
    done = run_test(build_mutant(BUILD, mutant, target), test)
    failed = done.returncode != 0
    remark = f"fails {test}" if failed else f"SURVIVED {test}"
    return Outcome(attempts, failed, remark, done.stdout)


def try_mutant(mutant: Mutant, seeds: range, cases: int | None) -> Outcome:
    program = build_mutant(BUILD, mutant, "bbca_command")
    # A run that finds nothing is long, so those that may find nothing get one seed.
    used = seeds[:1] if mutant.harmless or mutant.test else seeds
    attempts = [attempt(program, mutant, seed, cases) for seed in used]
    if mutant.test:
        return try_named_test(mutant, attempts)
    kills = [each for each in attempts if each.caught_by]
    evidence = ""
    if kills:
        shortest = str(min(kills, key=lambda each: each.steps).scenario)
        replay = [str(program), "replay", shortest]
        evidence = subprocess.run(replay, capture_output=True, text=True, check=False).stdout
    if mutant.harmless:
        remark = "NOT HARMLESS" if kills else f"harmless: {mutant.harmless}"
        return Outcome(attempts, not kills, remark, evidence)
    all_died = len(kills) == len(attempts)
    return Outcome(attempts, all_died, "" if all_died else "SURVIVED", evidence)


def row(name: str, died: str, cases: str, seconds: str, steps: str, rest: str) -> None:
    print(f"{name:36} {died:>5} {cases:>13} {seconds:>7} {steps:>5}  {rest}", flush=True)


def show(mutant: Mutant, outcome: Outcome) -> None:
    attempts = outcome.attempts
    kills = [each for each in attempts if each.caught_by]
    cases = [each.cases for each in attempts]
    words = [", ".join(sorted({str(each.caught_by) for each in kills})), outcome.remark]
    row(
        mutant.name,
        f"{len(kills)}/{len(attempts)}",
        f"{statistics.median_high(cases)} / {max(cases)}",
        f"{statistics.median(each.seconds for each in attempts):.1f}",
        str(statistics.median_high(each.steps for each in kills)) if kills else "-",
        "; ".join(filter(None, words)),
    )


def try_code_mutants(mutants: list[Mutant], args: argparse.Namespace) -> bool:
    tests = {mutant.test.partition(":")[0] for mutant in mutants if mutant.test}
    run(["ninja", "bbca_command", *sorted(tests)], BUILD)
    seeds = range(args.seed, args.seed + (args.seeds or (1 if args.ci else 10)))
    print(f"Seeds {seeds[0]} to {seeds[-1]}. Cases are median / most; the rest are medians.")
    row("mutant", "died", "cases", "seconds", "steps", "caught by")
    unexpected = 0
    with ThreadPoolExecutor(args.jobs) as pool:
        outcomes = pool.map(lambda mutant: try_mutant(mutant, seeds, args.cases), mutants)
        for mutant, outcome in zip(mutants, outcomes, strict=True):
            show(mutant, outcome)
            unexpected += not outcome.as_expected
            if len(mutants) == 1:
                print(f"\n{mutant.why}\n\n{outcome.evidence}")
    print(f"mutants: {len(mutants) - unexpected} passed, {unexpected} failed", flush=True)
    return unexpected == 0


def try_model_mutants(arguments: list[str]) -> int:
    command = [sys.executable, str(ROOT / "tla" / "tools" / "mutants.py"), *arguments]
    return subprocess.run(command, check=False).returncode


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, not '{text}'")
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run mutants", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="one name also prints its run")
    parser.add_argument("--seed", type=positive, default=1, help="the first seed")
    parser.add_argument("--seeds", type=positive, help="how many (default: 10)")
    parser.add_argument("--cases", type=positive, help="in place of the default run's number")
    parser.add_argument("--jobs", type=positive, default=os.cpu_count())
    parser.add_argument("--ci", action="store_true", help="those marked for CI, on one seed")
    parser.add_argument("--code", action="store_true", help="leave out the TLA+ mutants")
    parser.add_argument("--list", action="store_true", help="list the mutants; run nothing")
    args = parser.parse_args()

    catalogue = read_catalogue()
    if args.list:
        print(
            "\n".join(f"{mutant.name:36} {mutant.why}" for mutant in catalogue.values()), flush=True
        )
        return try_model_mutants(["--list"])
    models = [name for name in args.names if "/" in name]
    if unknown := set(args.names) - set(models) - set(catalogue):
        raise MutantError(f"no mutant is called '{min(unknown)}'; see --list")
    if args.names:
        mutants = [catalogue[name] for name in args.names if name in catalogue]
    else:
        mutants = [mutant for mutant in catalogue.values() if mutant.ci or not args.ci]
    code = 1 if mutants and not try_code_mutants(mutants, args) else 0
    if models or not (args.names or args.code):
        code = max(code, try_model_mutants([*models, "--trace"] if models else []))
    return code


if __name__ == "__main__":
    try:
        sys.exit(main())
    except MutantError as error:
        print(f"mutants: {error}", file=sys.stderr)
        sys.exit(2)
