"""Runs TLC once, in a scratch folder, and reads its verdict."""

import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tlc_jar import TlcError, find_jar

MODELS = Path(__file__).resolve().parents[1]

PASSED = 0
INVARIANT_VIOLATED = 12
PROPERTY_VIOLATED = 13

_CONFIG_KEYWORD = (
    r"\b(?:CONSTANTS?|INIT|NEXT|SPECIFICATION|INVARIANTS?|PROPERTY|PROPERTIES|SYMMETRY|VIEW"
    r"|(?:ACTION_)?CONSTRAINTS?)\b"
)


@dataclass(frozen=True)
class Result:
    exit_code: int
    violated: str | None  # the invariant or property, where it can be told
    distinct_states: int
    seconds: float
    output: str

    @property
    def found_violation(self) -> bool:
        return self.exit_code in (INVARIANT_VIOLATED, PROPERTY_VIOLATED)

    def counterexample(self) -> str:
        """TLC's first error and the behaviour that leads to it, or all that TLC said."""
        found = re.search(r"^Error: .*?(?=^\d+ states generated|\Z)", self.output, re.M | re.S)
        return (found[0] if found else self.output).strip()


def modules(*folders: Path) -> dict[str, str]:
    """The text of every module under tla/, and in `folders`, which win a clash of names."""
    paths = sorted(MODELS.glob("*/*.tla"))
    paths += [path for folder in folders for path in sorted(folder.glob("*.tla"))]
    return {path.name: path.read_text(encoding="utf-8") for path in paths}


def run_tlc(
    module: str,
    config: str,
    files: Mapping[str, str],
    *,
    options: Sequence[str] = (),
    quick: bool = False,
    timeout: float = 3600,
) -> Result:
    """Checks `module` under the configuration text `config`. `files` maps names to their text.

    `quick` turns off Java's optimizing compiler, which costs a short run more than it saves.
    """
    java = shutil.which("java")
    if java is None:
        raise TlcError("TLC needs Java: install default-jre-headless")
    with tempfile.TemporaryDirectory(prefix="tlc-") as scratch:
        for name, text in {**files, f"{module}.cfg": config}.items():
            Path(scratch, name).write_text(text, encoding="utf-8")
        command = [java, "-XX:+UseSerialGC", "-Xss64m", f"-Djava.io.tmpdir={scratch}"]
        command += ["-XX:TieredStopAtLevel=1"] if quick else []
        # One worker: with more, TLC before 2.19 can miss a liveness violation.
        # Every model here may come to rest, so that is not reported as a deadlock.
        command += ["-cp", str(find_jar()), "tlc2.TLC", "-workers", "1", "-deadlock", "-fp", "0"]
        started = time.monotonic()
        log = Path(scratch, "output")  # Cheaper than a pipe when a model prints much.
        try:
            with log.open("wb") as sink:
                tlc = subprocess.run(
                    [*command, *options, module],
                    cwd=scratch,
                    stdout=sink,
                    stderr=sink,
                    timeout=timeout,
                )
        except subprocess.TimeoutExpired as error:
            last = log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
            raise TlcError(f"TLC did not finish {module} in {timeout:g} s: {last}") from error
        output = log.read_text(encoding="utf-8", errors="replace")
    if tlc.returncode == PASSED and "Finished in" not in output:
        raise TlcError(f"TLC gave no verdict on {module}:\n{output}")
    counts = re.findall(r"generated\b.*?, ([\d,]+) distinct states found", output)
    return Result(
        exit_code=tlc.returncode,
        violated=_violated(tlc.returncode, output, config),
        distinct_states=int(counts[-1].replace(",", "")) if counts else 0,
        seconds=time.monotonic() - started,
        output=output,
    )


def _violated(exit_code: int, output: str, config: str) -> str | None:
    if named := re.search(r"(?:Invariant|[Pp]roperty) (\w+) (?:is|was) violated", output):
        return named[1]
    if exit_code != PROPERTY_VIOLATED:
        return None
    # TLC names neither a liveness property nor a refinement, so it must be the only one listed.
    code = re.sub(r"\\\*.*", "", config)
    lists = re.findall(rf"\bPROPERT(?:Y|IES)\b(.*?)(?={_CONFIG_KEYWORD}|\Z)", code, re.S)
    names = " ".join(lists).split()
    return names[0] if len(names) == 1 else None
