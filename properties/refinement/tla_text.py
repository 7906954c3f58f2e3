"""TLA+ values as text. TLC 2.15 has no JSON module, so they go in as source and out as prints.

A Python tuple is a sequence, a list or set is a set, and a dict is a record or other function.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from tlc_tools import TlcError

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|-?\d+\.\.-?\d+|-?\w+|<<|>>|\|->|:>|@@|\S')
_CLOSING = {"<<": ">>", "{": "}", "[": "]", "(": ")"}


def to_tla(value: object) -> str:
    match value:
        case bool():
            return "TRUE" if value else "FALSE"
        case int():
            return str(value)
        case str() if value.isascii() and value.isprintable():
            return json.dumps(value)
        case tuple():
            return "<<" + ",".join(map(to_tla, value)) + ">>"
        case list() | set() | frozenset():
            return "{" + ",".join(sorted(map(to_tla, value))) + "}"
        case dict() if not value:
            return "<<>>"
        case dict():
            return "(" + "@@".join(f"{to_tla(k)}:>{to_tla(v)}" for k, v in value.items()) + ")"
    raise TlcError(f"{value!r} cannot be written in TLA+")


def from_tla(text: str) -> Any:
    """A value as TLC prints it. A set is a list in a fixed order, so equal sets compare equal."""
    tokens = iter(_TOKEN.findall(text))
    try:
        value = _read(next(tokens), tokens)
    except (StopIteration, ValueError) as error:
        raise TlcError(f"not a TLA+ value: {text[:200]}") from error
    if next(tokens, None) is not None:
        raise TlcError(f"more than one TLA+ value: {text[:200]}")
    return value


def _read(token: str, tokens: Iterator[str]) -> Any:
    if token not in _CLOSING:
        return _atom(token)
    items = []
    while (part := next(tokens)) != _CLOSING[token]:
        if part not in (",", "@@", "|->", ":>"):
            items.append(_read(part, tokens))
    if token == "<<":
        return tuple(items)
    if token == "{":
        return sorted(items, key=lambda item: item if isinstance(item, int | str) else to_tla(item))
    return dict(zip(items[::2], items[1::2], strict=True))


def _atom(token: str) -> Any:
    if token[0] == '"':
        return json.loads(token)
    if token in ("TRUE", "FALSE"):
        return token == "TRUE"
    if token.isidentifier():
        return token
    low, dots, high = token.partition("..")
    return list(range(int(low), int(high) + 1)) if dots else int(low)


def printed(output: str) -> Iterator[str]:
    """The text of each value that a model printed with PrintT(ToString(value)), in order."""
    for line in output.splitlines():
        if line.startswith('"') and line.endswith('"'):
            yield json.loads(line)


def module_text(name: str, extends: str, **definitions: tuple[object, ...]) -> str:
    """Defines sequences, one item a line: TLC's parser is quadratic in a line's length."""
    body = "".join(
        f"{key} == <<\n" + ",\n".join(map(to_tla, items)) + ">>\n"
        for key, items in definitions.items()
    )
    return f"---- MODULE {name} ----\nEXTENDS {extends}\n{body}====\n"
