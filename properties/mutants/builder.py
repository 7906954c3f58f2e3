"""Builds a program of this project with a mutant in place of the library.

`python3 builder.py BUILD_DIR MUTANT TARGET` prints the path of the result. TARGET must be built.
"""

import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from catalogue import ROOT, SOURCES, Mutant, MutantError, read_catalogue


def run(command: list[str], directory: Path) -> str:
    done = subprocess.run(command, cwd=directory, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise MutantError(f"this failed: {shlex.join(command)}\n{done.stdout}{done.stderr}")
    return done.stdout


def affected_sources(changed: set[str]) -> list[str]:
    """The .cpp files that are changed, or include something that is."""
    includes = {
        path.name: set(re.findall(r'#include "(.+)"', path.read_text(encoding="utf-8")))
        for path in SOURCES.iterdir()
    }
    while more := {name for name, used in includes.items() if used & changed} - changed:
        changed = changed | more
    return sorted(name for name in changed if name.endswith(".cpp"))


def compile_flags(build: Path) -> list[str]:
    """The library's own compiler and flags, less the files and the warnings."""
    entries = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    command = next(e["command"] for e in entries if Path(e["file"]).resolve().parent == SOURCES)
    words = shlex.split(command)
    kept = [word for word in words[: words.index("-o")] if not word.startswith(("-W", "-flto"))]
    launcher = shlex.split(os.environ.get("CMAKE_CXX_COMPILER_LAUNCHER", ""))
    return [*launcher, *kept, "-w", "-O1"]


def compile_mutant(build: Path, mutant: Mutant, home: Path) -> list[Path]:
    flags = compile_flags(build)
    sources = affected_sources(set(mutant.changed))
    objects = [home / f"{source}.o" for source in sources]
    original = [path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("impl/**/*.?pp"))]
    stamp = hashlib.sha256(repr((flags, original, mutant.changed)).encode()).hexdigest()
    if (home / stamp).exists():
        return objects

    shutil.rmtree(home, ignore_errors=True)
    shutil.copytree(SOURCES, home / "src")
    for file, text in mutant.changed.items():
        (home / "src" / file).write_text(text, encoding="utf-8")
    for source, output in zip(sources, objects, strict=True):
        run([*flags, "-c", f"src/{source}", "-o", output.name], home)
    (home / stamp).touch()
    return objects


def link(build: Path, target: str, objects: list[str], home: Path) -> Path:
    """Links `objects` ahead of the library, whose own copies are then never used."""
    line = run(["ninja", "-t", "commands", target], build).splitlines()[-1]
    command = next(part for part in line.split(" && ") if " -o " in part)
    words = [word for word in shlex.split(command) if "--dependency-file" not in word]
    place = words.index("-o")
    program = home / Path(words[place + 1]).name
    run([*words[:place], *objects, "-o", str(program), *words[place + 2 :]], build)
    return program


def build_mutant(build: Path, mutant: Mutant, target: str) -> Path:
    build = build.resolve()
    home = build / "mutants" / mutant.name
    return link(build, target, list(map(str, compile_mutant(build, mutant, home))), home)


if __name__ == "__main__":
    try:
        directory, name, wanted = sys.argv[1:]
        print(build_mutant(Path(directory), read_catalogue()[name], wanted))
    except (ValueError, KeyError, MutantError) as error:
        sys.exit(f"{__doc__}\n{error!r}")
