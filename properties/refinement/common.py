"""Runs the two sides of a refinement check, and says how they differ."""

import argparse
import subprocess
from collections.abc import Mapping, Sequence
from typing import Any

from tla_text import printed
from tlc_tools import PASSED, TlcError, positive, run_tlc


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


def add_run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cases", type=positive, default=200, help="scenarios (default 200)")
    parser.add_argument("--seed", type=positive, default=1)
    parser.add_argument("--nodes", type=positive, help="one size only (default: from 4 to 10)")


def record_runs(args: argparse.Namespace, variant: str) -> list[str]:
    """A line for each random run, from `args.recorder` with the options above."""
    return run_code([args.recorder, variant, args.seed, args.cases, *filter(None, [args.nodes])])


def differences(model: Mapping[str, Any], code: Mapping[str, Any]) -> list[str]:
    return [
        f"{name} is {model.get(name)} in the model and {code.get(name)} in the code"
        for name in sorted(model.keys() | code.keys())
        if model.get(name) != code.get(name)
    ]
