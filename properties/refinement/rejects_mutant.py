"""Links a driver against a mutant of the library. A check must then fail, and name the step."""

import argparse
import re
import subprocess
import sys
from pathlib import Path

from tlc_tools import TlcError, exit_with

FOLDER = Path(__file__).resolve().parent


def python(*args: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, *map(str, args)], capture_output=True, text=True)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", help="the build folder, made by Ninja")
    parser.add_argument("mutant", help="a name from ./run mutants --list")
    parser.add_argument("target", help="the driver, already built")
    parser.add_argument("script", help="the check, in this folder")
    parser.add_argument("options", nargs=argparse.REMAINDER, help="for the check")
    args = parser.parse_args()

    built = python(FOLDER.parent / "mutants" / "builder.py", args.build, args.mutant, args.target)
    if built.returncode != 0:
        raise TlcError(f"{args.mutant} could not be built: {built.stderr}")
    check = python(FOLDER / args.script, built.stdout.strip(), *args.options)
    print(check.stdout + check.stderr, end="")
    if check.returncode not in (0, 1):
        raise TlcError(f"{args.script} gave no verdict on {args.mutant}")
    rejected = check.returncode == 1 and re.search(r"step \d+", check.stdout) is not None
    print(f"{args.mutant} is {'rejected' if rejected else 'NOT rejected'}")
    return rejected


if __name__ == "__main__":
    exit_with(main)
