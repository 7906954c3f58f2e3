"""What the commands in this folder share: parallel runs and exit codes."""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NoReturn, TypeVar

from tlc_jar import TlcError, find_jar

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=positive, default=2, help="TLC runs at a time (default 2)")


def run_all(run: Callable[[Job], Outcome], jobs: Sequence[Job], at_once: int) -> Iterator[Outcome]:
    """The outcome of each job, in order."""
    find_jar()  # One download, not one for each thread.
    pool = ThreadPoolExecutor(at_once)
    try:
        yield from pool.map(run, jobs)
    finally:
        pool.shutdown(cancel_futures=True)


def exit_with(main: Callable[[], bool]) -> NoReturn:
    """Exits 0 if `main` says that all held, 1 if not, and 2 if the check could not be run."""
    try:
        sys.exit(0 if main() else 1)
    except (TlcError, OSError, UnicodeError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
