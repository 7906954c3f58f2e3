"""BBCA and BBCA-Chain, written from spec/ alone. This file is spec/node-protocol.md.

Try it with: bbca conform -- python3 node.py
"""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from chain import Chain
from outputs import dropping, output
from primitive import Instance
from schemes import SCHEMES
from signing import Committee, Signer
from wire import MAX_VALUE, Bid, Init, Message, Refused, Vote, decode, encode, require

PROTOCOLS = ["broadcast", "chain"]


def predicate(value: bytes) -> bool:
    return len(value) <= MAX_VALUE and not value.startswith(b"z")


class Broadcasts:
    """The primitive alone, with one instance for each sender."""

    def __init__(self, signer: Signer, senders: Sequence[int]) -> None:
        bids = [Bid(sender, view) for view, sender in enumerate(senders, start=1)]
        self.instances = {bid.view: Instance(signer, bid) for bid in bids}

    def broadcast(self, view: int, value: bytes) -> None:
        instance = self.instances[view]
        if predicate(value):
            instance.broadcast(value, Init(instance.bid, value))

    def probe(self, view: int) -> None:
        certificate = self.instances[view].probe()
        output("probed", view=view, certificate=certificate and encode(certificate).hex())

    def receive(self, peer: int, message: Message) -> None:
        if not isinstance(message, Init | Vote):
            raise Refused("unexpected-message")
        instance = self.instances.get(message.bid.view)
        if instance is None or instance.bid != message.bid:
            raise Refused("wrong-instance")
        require(predicate(message.value), "invalid-value")
        instance.receive(peer, message)


def reset(line: dict[str, Any]) -> Broadcasts | Chain:
    committee = Committee(SCHEMES[line["signatures"]], [bytes.fromhex(key) for key in line["keys"]])
    signer = Signer(committee, line["node"], bytes.fromhex(line["secret"]))
    if line["protocol"] == "broadcast":
        return Broadcasts(signer, line["senders"])
    return Chain(signer, line["leaders"], line["delta"])


def serve(inputs: Iterable[dict[str, Any]]) -> None:
    node: Broadcasts | Chain | None = None
    for line in inputs:
        match line["type"], node:
            case "hello", _ if line["version"] == 1:
                output("supports", protocols=PROTOCOLS, signatures=list(SCHEMES))
            case "reset", _:
                node = reset(line)
            case "receive", Broadcasts() | Chain() as receiver:
                with dropping(line["from"]):
                    receiver.receive(line["from"], decode(bytes.fromhex(line["message"])))
            case "broadcast", Broadcasts() as broadcasts:
                broadcasts.broadcast(line["view"], bytes.fromhex(line["value"]))
            case "probe", Broadcasts() as broadcasts:
                broadcasts.probe(line["view"])
            case "start", Chain() as chain:
                chain.start()
            case "timeout", Chain() as chain:
                chain.timeout(line["view"])
            case "payload", Chain() as chain:
                chain.payload(bytes.fromhex(line["data"]), line["queued"])
            case _:
                sys.exit(f"not an input of version 1 of the node protocol, or out of turn: {line}")
        output("done")


if __name__ == "__main__":
    serve(map(json.loads, sys.stdin))
