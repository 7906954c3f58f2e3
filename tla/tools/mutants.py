"""Breaks each TLA+ model in small ways, and requires TLC to object.

tla/FOLDER/mutants.toml holds `version = 1` and a table for each mutant:

    [ready-after-noadopt]
    why = "5:32 is dropped."
    file = "Bbca.tla"            # relative to the folder
    old = "~state.abort"         # must occur exactly once
    new = "TRUE"
    config = "n4-faulty-sender"  # in the folder; the unchanged model passes it
    violates = "Refinement"      # what TLC must report
"""

import argparse
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tlc_command import add_jobs_option, exit_with, run_all
from tlc_configs import Config, read_config
from tlc_jar import TlcError
from tlc_run import MODELS, PASSED, Result

FIELDS = {"why", "file", "old", "new", "config", "violates"}


@dataclass(frozen=True)
class Mutant:
    name: str
    config: Config
    replaced: dict[str, str]
    violates: str

    def run(self) -> Result:
        return self.config.run(self.replaced)


def read_mutant(path: Path, name: str, table: object) -> Mutant:
    where = f"{path}: {name}"
    if not isinstance(table, dict) or set(table) != FIELDS:
        raise TlcError(f"{where} needs exactly the fields {', '.join(sorted(FIELDS))}")
    if not all(isinstance(value, str) for value in table.values()):
        raise TlcError(f"{where}: every field must be a string")
    source = path.parent / table["file"]
    text = source.read_text(encoding="utf-8")
    if (count := text.count(table["old"])) != 1:
        raise TlcError(f"{where} no longer applies: its text occurs {count} times in {source.name}")
    config = read_config(path.parent / f"{table['config']}.cfg")
    if config.exit_code != PASSED:
        raise TlcError(f"{where}: {config.name} fails without any mutant")
    replaced = {source.name: text.replace(table["old"], table["new"])}
    return Mutant(f"{path.parent.name}/{name}", config, replaced, table["violates"])


def read_mutants(path: Path) -> list[Mutant]:
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8"))
    except tomllib.TOMLDecodeError as error:
        raise TlcError(f"{path}: {error}") from error
    if tables.pop("version", None) != 1:
        raise TlcError(f"{path}: expected version = 1")
    return [read_mutant(path, name, table) for name, table in tables.items()]


def select_mutants(names: Sequence[str], deep: bool) -> list[Mutant]:
    """Reads every mutant, so that one that no longer applies is an error even if it is not run."""
    mutants = [m for path in sorted(MODELS.glob("*/mutants.toml")) for m in read_mutants(path)]
    known = {name for m in mutants for name in (m.name, *m.name.split("/"))}
    if unknown := [name for name in names if name not in known]:
        raise TlcError(f"no mutant is called '{unknown[0]}'; see --list")

    def chosen(mutant: Mutant) -> bool:
        folder, _, short = mutant.name.partition("/")
        if mutant.name in names or short in names:
            return True
        return (not names or folder in names) and (deep or mutant.config.length != "deep")

    if not any(map(chosen, mutants)):
        raise TlcError("there is no mutant to run")
    return list(filter(chosen, mutants))


def verdict(mutant: Mutant, result: Result) -> tuple[bool, str]:
    if result.exit_code == PASSED:
        return False, "SURVIVED"
    if not result.found_violation:
        return False, f"FAILED: TLC exit {result.exit_code}"
    if result.violated != mutant.violates:
        return False, f"FAILED: violates {result.violated}, not {mutant.violates}"
    return True, f"caught by {result.violated}"


def main() -> bool:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="FOLDER, NAME or FOLDER/NAME")
    parser.add_argument("--deep", action="store_true", help="also those on long configurations")
    parser.add_argument("--trace", action="store_true", help="print each counterexample")
    parser.add_argument("--list", action="store_true", help="list the mutants; run nothing")
    add_jobs_option(parser)
    args = parser.parse_args()

    mutants = select_mutants(args.names, args.deep or args.list)
    if args.list:
        print("\n".join(mutant.name for mutant in mutants))
        return True

    width = max(len(mutant.name) for mutant in mutants)
    print(f"{'mutant':{width}}  {'states':>10}  {'time':>8}  verdict", flush=True)
    total = 0
    for mutant, result in zip(mutants, run_all(Mutant.run, mutants, args.jobs), strict=True):
        caught, text = verdict(mutant, result)
        total += caught
        figures = f"{result.distinct_states:>10,}  {result.seconds:6.1f} s"
        print(f"{mutant.name:{width}}  {figures}  {text} in {mutant.config.name}", flush=True)
        if result.exit_code != PASSED and (args.trace or not caught):
            print(f"\n{result.counterexample()}\n", flush=True)
    print(f"TLC caught {total} of {len(mutants)} mutants")
    return total == len(mutants)


if __name__ == "__main__":
    exit_with(main)
