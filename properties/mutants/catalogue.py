"""Reads the mutants in this folder's TOML files. properties/mutants/README.md gives the format."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ROOT / "impl" / "src"
FIELDS = {"why", "edits", "protocol", "only", "test", "harmless", "ci"}


class MutantError(Exception):
    """The catalogue or the build is broken, so there is no verdict."""


@dataclass(frozen=True)
class Mutant:
    name: str
    why: str
    changed: dict[str, str]  # The whole new text of each file of impl/src that differs.
    protocol: str
    only: str | None
    test: str | None
    harmless: str | None
    ci: bool


def replace_once(text: str, old: str, new: str, where: str) -> str:
    """White space does not count, so that reformatting breaks no mutant."""
    pattern = r"\s*".join(map(re.escape, re.findall(r"\w+|\S", old)))
    matches = list(re.finditer(pattern, text))
    if len(matches) != 1:
        raise MutantError(f"{where} no longer applies: '{old}' occurs {len(matches)} times")
    return text[: matches[0].start()] + new + text[matches[0].end() :]


def read_mutant(name: str, table: dict[str, Any]) -> Mutant:
    if not {"why", "edits", "protocol"} <= set(table) <= FIELDS:
        raise MutantError(f"{name} needs why, edits and protocol, and may have {sorted(FIELDS)}")
    changed: dict[str, str] = {}
    for file, old, new in table["edits"]:
        if not (SOURCES / file).is_file():
            raise MutantError(f"{name} no longer applies: there is no impl/src/{file}")
        text = changed.get(file) or (SOURCES / file).read_text(encoding="utf-8")
        changed[file] = replace_once(text, old, new, f"{name}, in {file},")
    return Mutant(
        name,
        table["why"],
        changed,
        table["protocol"],
        table.get("only"),
        table.get("test"),
        table.get("harmless"),
        table.get("ci", False),
    )


def read_catalogue() -> dict[str, Mutant]:
    mutants: dict[str, Mutant] = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        try:
            tables = tomllib.loads(path.read_text(encoding="utf-8"))
        except tomllib.TOMLDecodeError as error:
            raise MutantError(f"{path.name}: {error}") from error
        if tables.pop("version", None) != 1:
            raise MutantError(f"{path.name}: expected version = 1")
        for name, table in tables.items():
            if name in mutants:
                raise MutantError(f"{path.name}: there is another mutant called {name}")
            mutants[name] = read_mutant(name, table)
    return mutants
