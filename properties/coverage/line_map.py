"""Makes spec/line-map.md from the tags in the code and the models.

A tag is a comment that starts with lines of a figure: `// 5:32`, `\\* 6:22-24, 6:28`.
With --check it changes nothing, and fails if the page is stale.
"""

import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "spec" / "line-map.md"

# Left out: blank lines, comments, `end`, and 5:60-62, which the paper strikes out.
EXECUTABLE = {
    5: "1 3 7-11 13-15 17-24 27-29 31-34 37-40 43-50 54-59 63-64",
    6: "1-2 4 6-10 12 14-18 20-33 35-36 38-43 46-47 49 51 53-60 63 65-68 71-76 80-85 87",
}
TITLES = {5: "Figure 5: BBCA", 6: "Figure 6: BBCA-Chain"}
MODELS = {5: "bbca", 6: "chain"}

HEAD = """# From the paper to the code and the model

Each executable line of the paper's two listings, with the C++ function and the TLA+ operator that
carry its tag. Comments, `end` lines and the struck-out 5:60-62 are left out. Where the code departs
from a line, its comment there cites an [erratum](errata.md).

`python3 properties/coverage/line_map.py` makes this page. A test fails if it is stale, or if a line
has no tag. `./run coverage` shows that the random properties run every tagged line.
"""

REFERENCE = r"([56]):(\d+(?:-\d+)?)"
TAG = re.compile(rf"(?://|\\\*) ((?:{REFERENCE}(?:,? )?)+)")
CPP_SCOPE = re.compile(r"(?:class (\w+)|(?!namespace|//|#)\S.*?\b(\w+::\w+)\(|(\w+::\w+)\()")
TLA_SCOPE = re.compile(r"(\w+)(?:\(.*?\)|\[.*?\])? *==|(VARIABLES?)")


@dataclass(frozen=True)
class Tag:
    figure: int
    line: int
    path: Path
    source_line: int
    scope: str


def numbers(spans: str) -> Iterator[int]:
    for span in spans.split():
        first, _, last = span.partition("-")
        yield from range(int(first), int(last or first) + 1)


def tags_in(paths: Iterable[Path], scope_start: re.Pattern[str]) -> Iterator[Tag]:
    """Only comments that follow code count: one on a line of its own is prose."""
    for path in sorted(paths):
        scope = ""
        for number, text in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if start := scope_start.match(text):
                scope = next(filter(None, start.groups()))
            tag = TAG.search(text)
            if tag and text[: tag.start()].strip():
                for figure, span in re.findall(REFERENCE, tag.group(1)):
                    for line in numbers(span):
                        yield Tag(int(figure), line, path, number, scope)


def code_tags() -> list[Tag]:
    return list(tags_in((ROOT / "impl" / "src").iterdir(), CPP_SCOPE))


def cell(tags: list[Tag], figure: int, line: int, side: str) -> str:
    places = {(t.scope, t.path): None for t in tags if (t.figure, t.line) == (figure, line)}
    if not places:
        sys.exit(f"line {figure}:{line} has no tag in {side}")
    return ", ".join(f"[`{scope}`](../{path.relative_to(ROOT)})" for scope, path in places)


def page() -> str:
    code = code_tags()
    text = HEAD
    for figure, spans in EXECUTABLE.items():
        model = list(tags_in((ROOT / "tla" / MODELS[figure]).glob("*.tla"), TLA_SCOPE))
        text += f"\n## {TITLES[figure]}\n\n| line | C++ | TLA+ |\n| --- | --- | --- |\n"
        for line in numbers(spans):
            cells = cell(code, figure, line, "impl/"), cell(model, figure, line, "tla/")
            text += f"| {figure}:{line} | {cells[0]} | {cells[1]} |\n"
    return text


if __name__ == "__main__":
    if sys.argv[1:] == ["--check"]:
        if page() != PAGE.read_text(encoding="utf-8"):
            sys.exit("spec/line-map.md is stale: run python3 properties/coverage/line_map.py")
    elif sys.argv[1:]:
        sys.exit(__doc__)
    else:
        PAGE.write_text(page(), encoding="utf-8")
