"""What the two directions share for the primitive."""

import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tla_text import printed
from tlc_tools import PASSED, TlcError, modules, run_tlc

FOLDER = Path(__file__).resolve().parent / "bbca"
FORMS = ("all-to-all", "linear")

State = dict[str, Any]
Input = tuple[str, int, str]  # kind, from, value


def run_model(form: str, module: str, config: str, files: Mapping[str, str]) -> list[str]:
    """What the module prints when TLC runs it over this form of the protocol."""
    result = run_tlc(module, config, {**modules(FOLDER, FOLDER / form), **files}, quick=True)
    if result.exit_code != PASSED:
        raise TlcError(
            f"TLC exit {result.exit_code} on {module}:\n{result.counterexample()[-4000:]}"
        )
    return list(printed(result.output))


def run_code(command: Sequence[object], text: str = "") -> list[str]:
    """The lines that a driver prints."""
    done = subprocess.run(list(map(str, command)), input=text, capture_output=True, text=True)
    if done.returncode != 0:
        raise TlcError(f"{command[0]} exited with {done.returncode}: {done.stderr.strip()}")
    return done.stdout.splitlines()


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


def differences(model: State, code: State) -> list[str]:
    return [
        f"{name} is {model.get(name)} in the model and {code.get(name)} in the code"
        for name in sorted(model.keys() | code.keys())
        if model.get(name) != code.get(name)
    ]
