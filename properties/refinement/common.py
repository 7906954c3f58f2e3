"""Runs the two sides of a refinement check, and says how they differ."""

import subprocess
from collections.abc import Mapping, Sequence
from typing import Any

from tla_text import printed
from tlc_tools import PASSED, TlcError, run_tlc


def run_module(
    module: str, config: str, files: Mapping[str, str], options: Sequence[str] = ()
) -> list[str]:
    """What the module prints when TLC runs it."""
    result = run_tlc(module, config, files, options=options, quick=True)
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


def differences(model: Mapping[str, Any], code: Mapping[str, Any]) -> list[str]:
    return [
        f"{name} is {model.get(name)} in the model and {code.get(name)} in the code"
        for name in sorted(model.keys() | code.keys())
        if model.get(name) != code.get(name)
    ]
