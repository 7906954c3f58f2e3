r"""Finds the configurations tla/FOLDER/NAME.cfg. Each describes itself in its first comments:

\* module: MCBbca
\* bounds: n=4, 2 faulty nodes
\* expect: 12 Consistency    "pass", or TLC's exit code (12 or 13) and the violated property
\* length: deep              optional: "quick" for a run of a few seconds, "deep" for --deep only
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tlc_jar import TlcError
from tlc_run import MODELS, PASSED, Result, modules, run_tlc

_FIELDS = {
    "module": r"\w+",
    "bounds": r".+",
    "expect": r"pass|1[23] \w+",
    "length": r"quick|normal|deep",
}


@dataclass(frozen=True)
class Config:
    path: Path
    module: str
    bounds: str
    exit_code: int
    violated: str | None
    length: str

    @property
    def name(self) -> str:
        return f"{self.path.parent.name}/{self.path.stem}"

    def run(self, replaced: Mapping[str, str] | None = None) -> Result:
        """Runs TLC, with the text in `replaced` standing in for the modules that it names."""
        files = {**modules(self.path.parent), **(replaced or {})}
        text = self.path.read_text(encoding="utf-8")
        # A broken model tends to fail early.
        quick = self.length != "deep" if replaced else self.length == "quick"
        return run_tlc(self.module, text, files, quick=quick)

    def expects(self, result: Result) -> bool:
        return (result.exit_code, result.violated) == (self.exit_code, self.violated)


def read_config(path: Path) -> Config:
    header = {"length": "normal"}
    for line in path.read_text(encoding="utf-8").splitlines():
        field = re.fullmatch(r"\\\* ([a-z]+): *(.*?) *", line)
        if field is None:
            break
        key, value = field.groups()
        if key not in _FIELDS:
            raise TlcError(f"{path}: unknown field '{key}'; the fields are {', '.join(_FIELDS)}")
        if not re.fullmatch(_FIELDS[key], value):
            raise TlcError(f"{path}: '{key}' is '{value}', which does not match {_FIELDS[key]}")
        header[key] = value
    if missing := [key for key in _FIELDS if key not in header]:
        raise TlcError(f"{path}: the header lacks {', '.join(missing)}")
    code, _, violated = header["expect"].partition(" ")
    exit_code = int(code) if violated else PASSED
    return Config(
        path, header["module"], header["bounds"], exit_code, violated or None, header["length"]
    )


def select_configs(names: Sequence[str], deep: bool = False, root: Path = MODELS) -> list[Config]:
    """What `names` (FOLDER, NAME or FOLDER/NAME) pick, or all. Deep ones need a name or `deep`."""
    paths = sorted(root.glob("*/*.cfg"))
    chosen: dict[Path, Config] = {}
    for name in names or sorted({path.parent.name for path in paths}):
        in_folder = [path for path in paths if path.parent.name == name]
        named = [path for path in paths if name in (path.stem, f"{path.parent.name}/{path.stem}")]
        if not in_folder and not named:
            raise TlcError(f"no configuration is called '{name}'; see --list")
        for config in map(read_config, in_folder or named):
            if deep or not in_folder or config.length != "deep":
                chosen[config.path] = config
    if not chosen:
        raise TlcError("there is no configuration to run")
    return list(chosen.values())
