"""Makes the TLC tooling in tla/tools importable from this folder."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[2] / "tla" / "tools"))

from tlc_command import exit_with, positive  # noqa: E402
from tlc_jar import TlcError  # noqa: E402
from tlc_run import PASSED, Result, modules, run_tlc  # noqa: E402

__all__ = ["PASSED", "Result", "TlcError", "exit_with", "modules", "positive", "run_tlc"]
