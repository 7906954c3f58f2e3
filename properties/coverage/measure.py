"""Measures the coverage of impl/ under the random properties alone, with gcov.

Fails if a line with a tag of Figure 5 or 6 never runs. Arguments go to `bbca check`.
"""

import json
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from line_map import ROOT, code_tags

sys.path.append(str(ROOT / "properties" / "mutants"))
from builder import compile_flags, link, run  # noqa: E402
from catalogue import SOURCES, MutantError  # noqa: E402

BUILD = ROOT / "build"
HOME = BUILD / "coverage"


@dataclass
class Counts:
    """Summed over the translation units and template instances that share a line."""

    lines: Counter[int] = field(default_factory=Counter)
    branches: Counter[tuple[int, int]] = field(default_factory=Counter)


def measure(check_arguments: list[str]) -> dict[Path, Counts]:
    HOME.mkdir(parents=True, exist_ok=True)
    for old in HOME.glob("*.gcda"):
        old.unlink()
    flags = [*compile_flags(BUILD), "-O0", "--coverage"]
    objects = []
    for source in sorted(SOURCES.glob("*.cpp")):
        objects.append(HOME / f"{source.stem}.o")
        run([*flags, "-c", str(source), "-o", str(objects[-1])], HOME)
    program = link(BUILD, "bbca_command", [*map(str, objects), "--coverage"], HOME)
    # One job, because workers leave without writing their counts.
    print(run([str(program), "check", *check_arguments, "--jobs", "1"], HOME).splitlines()[-1])

    files: dict[Path, Counts] = {}
    for unit in objects:
        report = json.loads(run(["gcov", "--branch-probabilities", "-j", "-t", str(unit)], HOME))
        for file in report["files"]:
            path = (HOME / file["file"]).resolve()
            if not path.is_relative_to(ROOT / "impl") or not file["lines"]:
                continue
            counts = files.setdefault(path, Counts())
            for line in file["lines"]:
                counts.lines[line["line_number"]] += line["count"]
                for index, branch in enumerate(b for b in line["branches"] if not b["throw"]):
                    counts.branches[line["line_number"], index] += branch["count"]
    return files


def share(counts: list[int]) -> str:
    taken = sum(count > 0 for count in counts)
    return f"{taken:4}/{len(counts):<4} {100 * taken // len(counts):3}%" if counts else " " * 14


def has_run(counts: Counts, line: int) -> bool:
    """A line with no code of its own, such as a declaration, goes by the nearest that has."""
    return counts.lines[min(counts.lines, key=lambda other: (abs(other - line), -other))] > 0


def main() -> int:
    files = measure(sys.argv[1:] or ["--seed", "1", "--cases", "600"])
    print(f"\n{'file':34} {'lines':^14}  {'branches':^14}  never run")
    for path, counts in sorted(files.items()):
        missed = " ".join(str(line) for line, count in sorted(counts.lines.items()) if count == 0)
        figures = f"{share(list(counts.lines.values()))}  {share(list(counts.branches.values()))}"
        print(f"{path.relative_to(ROOT)!s:34} {figures}  {missed}")
    lines = [count for counts in files.values() for count in counts.lines.values()]
    branches = [count for counts in files.values() for count in counts.branches.values()]
    print(f"{'all':34} {share(lines)}  {share(branches)}\n")

    tags = code_tags()
    idle = [tag for tag in tags if not has_run(files[tag.path], tag.source_line)]
    for tag in idle:
        print(f"NEVER RUN {tag.figure}:{tag.line}, at {tag.path.name}:{tag.source_line}")
    print(f"tags: {len(tags) - len(idle)} passed, {len(idle)} failed")
    return 1 if idle else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except MutantError as error:
        sys.exit(str(error))
