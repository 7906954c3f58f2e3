"""Fills in the tables of spec/latency.md, and draws its plot, from `bbca latency --json`."""

import argparse
import difflib
import itertools
import json
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from plot import Row, by_protocol, draw

SPEC = Path(__file__).resolve().parents[2] / "spec"
SIZES = (4, 10, 31, 100)
UNMEASURED = "\0"  # Stands for a cell that --quick takes as the page has it.

ALIKE_BLOCKS = (["value", "backbone", "anchor"], ["new-view", "vote"], ["non-anchor"], ["data"])

# The paper's Table 2: for each scheme, our protocol and the paper's trips, in both forms.
TABLE_2 = {
    "best effort (BEB)": (("best-effort", 1), ("best-effort", 1)),
    "consistent (BCB)": (("consistent", 2), ("consistent-linear", 3)),
    "BBCA": (("broadcast", 3), ("linear", 5)),
}


def markdown(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def costs(row: Row) -> list[str]:
    return [f"{row[key]:,.0f}" if row[key] else "" for key in ("messages", "bytes")]


def span(row: Row) -> str:
    if row["min"] == row["max"]:
        return str(row["min"])
    return f"{row['min']} / {row['mean']} / {row['max']}"


def table_1_says(row: Row) -> tuple[str, int]:
    """The paper's formula for a row, and its value with Table 2's trips for the row's form."""
    linear = "linear" in row["protocol"]
    beb, bcb, bbca = (forms[linear][1] for forms in TABLE_2.values())
    if row["protocol"].startswith("bullshark"):
        return ("2 BCB", 2 * bcb) if row["block"] == "anchor" else ("4 BCB", 4 * bcb)
    embedded = row["block"] == "new-view" and "direct" in row["protocol"]
    return ("BBCA", bbca) if row["block"] == "backbone" or embedded else ("BEB + BBCA", beb + bbca)


def table_1(rows: list[Row]) -> str:
    def paper(row: Row) -> str:
        text = "{} = {}".format(*table_1_says(row))
        return f"**{text}**" if row["protocol"] in ("chain", "bullshark-linear") else text

    return markdown(
        ["protocol", "block", "paper", "measured", "messages", "bytes"],
        ([f"`{r['protocol']}`", r["block"], paper(r), span(r), *costs(r)] for r in rows),
    )


def table_2(rows: list[Row]) -> str:
    measured = {row["protocol"]: row for row in rows}
    return markdown(
        ["scheme", "form", "protocol", "paper", "measured", "messages", "bytes"],
        (
            [scheme, form, f"`{name}`", trips, span(measured[name]), *costs(measured[name])]
            for scheme, forms in TABLE_2.items()
            for form, (name, trips) in zip(("all-to-all", "linear"), forms, strict=True)
        ),
    )


def spans(rows: list[Row]) -> str:
    present = {row["block"] for row in rows}
    columns = [[block for block in alike if block in present] for alike in ALIKE_BLOCKS]

    def cell(own: list[Row], blocks: Sequence[str]) -> str:
        return next((span(row) for row in own if row["block"] in blocks), "")

    return markdown(
        ["protocol", *map(", ".join, columns)],
        (
            [f"`{protocol}`", *(cell(own, blocks) for blocks in columns)]
            for protocol, own in by_protocol(rows).items()
        ),
    )


def stuck(rows: list[Row]) -> str:
    def longest_pause(own: list[Row], key: str) -> int:
        trips = [b["trip"] for a, b in itertools.pairwise(own) if b[key] > a[key]]
        return int(max(b - a for a, b in itertools.pairwise(trips)))

    return markdown(
        [
            "protocol",
            "most trips between deliveries",
            "most payloads yet to spread",
            "most trips between commits",
            "most payloads committed at once",
        ],
        (
            [
                f"`{protocol}`",
                longest_pause(own, "spread"),
                max(row["handed"] - row["spread"] for row in own),
                longest_pause(own, "committed"),
                max(b["committed"] - a["committed"] for a, b in itertools.pairwise(own)),
            ]
            for protocol, own in by_protocol(rows).items()
        ),
    )


def scaling(rows: list[Row], key: str, style: str, unit: int = 1) -> str:
    cells: dict[tuple[str, str], dict[int, str]] = {}
    for row in rows:
        line = cells.setdefault((f"`{row['protocol']}`", row["load"]), {})
        line[row["nodes"]] = style.format(row[key] / unit)
    return markdown(
        ["protocol", "load", *(f"n = {n}" for n in SIZES)],
        ([*name, *(line.get(n, UNMEASURED) for n in SIZES)] for name, line in cells.items()),
    )


def fill(page: str, tables: dict[str, str]) -> str:
    for name, table in tables.items():
        before, opening, rest = page.partition(f"<!-- {name} -->\n")
        _, closing, after = rest.partition("<!-- end -->\n")
        if not closing:
            raise ValueError(f"the page has no place marked <!-- {name} --> ... <!-- end -->")
        page = f"{before}{opening}\n{table}\n{closing}{after}"
    return page


def generate(bbca: str, page: str, sizes: Sequence[int]) -> dict[str, str]:
    def measure(table: str, nodes: int = 4) -> list[Row]:
        command = [bbca, "latency", "--json", "--table", table, "--nodes", str(nodes)]
        return list(json.loads(subprocess.check_output(command)))

    no_faults = measure("no-faults")
    logs = [row for row in no_faults if row["block"] != "value"]
    timeline = measure("stuck-leader")
    scaled = [row for nodes in sizes for row in measure("scaling", nodes)]
    tables = {
        "table-2": table_2(no_faults),
        "table-1": table_1(logs),
        "crashed-leader": spans(measure("crashed-leader")),
        "uneven-links": spans(measure("uneven-links")),
        "stuck-leader": stuck(timeline),
        "blocks": scaling(scaled, "blocks", "{:.2f}"),
        "share": scaling(scaled, "leader_percent", "{:.1f}%"),
        "bytes": scaling(scaled, "bytes", "{:,.1f}", unit=1000),
    }
    marked = [{**row, "paper": table_1_says(row)[1]} for row in logs]
    return {"latency.md": fill(page, tables), "latency.svg": draw(marked, timeline)}


def is_current(path: Path, wanted: str) -> bool:
    found = path.read_text(encoding="utf-8")
    if re.fullmatch("[^|]+".join(map(re.escape, wanted.split(UNMEASURED))), found):
        return True
    lines = (text.replace(UNMEASURED, "?").splitlines(keepends=True) for text in (found, wanted))
    sys.stderr.writelines(difflib.unified_diff(next(lines), next(lines), "kept", "measured", n=0))
    print(f"{path} is out of date: ./run latency rewrites it", file=sys.stderr)
    return False


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run latency", description=__doc__)
    parser.add_argument("--bbca", required=True, help="the built command")
    parser.add_argument("--spec", type=Path, default=SPEC, help="the folder that holds the page")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="write nothing; exit 1 if out of date")
    mode.add_argument("--quick", action="store_true", help="--check, all but the n = 100 columns")
    options = parser.parse_args()
    try:
        page = (options.spec / "latency.md").read_text(encoding="utf-8")
        files = generate(options.bbca, page, SIZES[:-1] if options.quick else SIZES)
        if options.check or options.quick:
            current = [is_current(options.spec / name, text) for name, text in files.items()]
            return 0 if all(current) else 1
        for name, text in files.items():
            (options.spec / name).write_text(text, encoding="utf-8")
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
