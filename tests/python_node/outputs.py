"""How a node speaks: spec/node-protocol.md, "Outputs of a run"."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from wire import Message, Refused, encode


def output(kind: str, **fields: object) -> None:
    print(json.dumps({"type": kind, **fields}), flush=kind == "done")


def send(message: Message, to: int | None = None) -> None:
    """Without `to`, to every node, this one included."""
    output("send", message=encode(message).hex(), to=to)


@contextmanager
def dropping(peer: int) -> Iterator[None]:
    """Reports a refusal of what `peer` sent, and carries on."""
    try:
        yield
    except Refused as reason:
        output("dropped", **{"from": peer}, reason=str(reason))
