"""What the two directions share for the primitive."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from common import run_module
from tlc_tools import modules

FOLDER = Path(__file__).resolve().parent / "bbca"
FORMS = ("all-to-all", "linear")

State = dict[str, Any]
Input = tuple[str, int, str]  # kind, from, value


def run_model(form: str, module: str, config: str, files: Mapping[str, str]) -> list[str]:
    """What the module prints when TLC runs it over this form of the protocol."""
    return run_module(module, config, {**modules(FOLDER, FOLDER / form), **files})


def sparse(state: State) -> State:
    """A state of the model as the code reports it, without the empty entries of its tables."""
    return {
        name: {key: entry for key, entry in value.items() if entry}
        if isinstance(value, dict)
        else value
        for name, value in state.items()
    }


def describe(node: int, given: Input) -> str:
    kind, sender, value = given
    if kind == "probe":
        return f"n{node} probes"
    if kind == "broadcast":
        return f"n{node} broadcasts {value}"
    return f"n{node} receives {f'{kind} {value}'.strip()} from n{sender}"
