"""What the two directions share for the chain."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from common import run_module
from tlc_tools import modules

FOLDER = Path(__file__).resolve().parent / "chain"

Backbone = tuple[int, int, int]  # view, parent's view, payload


def run_model(
    module: str, config: str, files: Mapping[str, str], options: Sequence[str] = ()
) -> list[str]:
    return run_module(module, config, {**modules(FOLDER), **files}, options)


def log_situations(blocks: Iterable[Backbone]) -> set[str]:
    seen = set()
    for view, parent, _ in blocks:
        seen.add("a commit")
        seen |= {"a skipped view"} if view - parent > 1 else set()
        seen |= {"two skipped views in a row"} if view - parent > 2 else set()
    return seen


def reaches_all(required: Sequence[str], runs: Iterable[set[str]]) -> bool:
    """Prints how many runs reached each situation. Agreement says nothing of one never reached."""
    counts = Counter(name for run in runs for name in run)
    for name in required:
        print(f"  {counts[name]:6,} with {name}" + ("" if counts[name] else ": FAILED"))
    return all(counts[name] for name in required)
