"""Checks this implementation against spec/vectors/. Run it with: python3 check_vectors.py"""

import io
import json
import unittest
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import fields, is_dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

import node
from dag import Dag
from schemes import Ed25519, Ideal
from signing import Committee
from wire import Announcement, Bid, Block, Certificate, Refused, decode, encode, require

VECTORS = Path(__file__).resolve().parents[2] / "spec" / "vectors"
Json = dict[str, Any]
unhex = bytes.fromhex


def committee(case: Json) -> Committee:
    return Committee(Ed25519(), [unhex(key) for key in case["keys"]])


def empty_dag(case: Json) -> Dag:
    return Dag(committee(case), range(len(case["keys"])))


def announced(message: str) -> Block:
    announcement = decode(unhex(message))
    assert isinstance(announcement, Announcement)
    return announcement.block


def by_name(value: object) -> object:
    """A decoded field, as messages.json writes it."""
    if is_dataclass(value):
        names = {"bid": "instance", "phase": "kind"}
        named = {names.get(f.name, f.name): by_name(getattr(value, f.name)) for f in fields(value)}
        return named | ({"digest": value.digest.hex()} if isinstance(value, Block) else {})
    match value:
        case Bid():
            return value._asdict()
        case (int(signer), bytes(signature)):
            return {"signer": signer, "signature": signature.hex()}
        case list():
            return [by_name(item) for item in value]
    return value.hex() if isinstance(value, bytes) else value


def outputs(kind: str, case: Json, received: list[Json]) -> list[list[Json]]:
    """Node 0's outputs of this kind, for each message received."""
    protocol = case.get("protocol", "chain")
    setup = {"protocol": protocol, "signatures": "ed25519", "keys": case["keys"], "node": 0}
    setup |= {"secret": sha256(b"bbca test key 0").hexdigest(), "senders": [1]}
    setup |= {"leaders": list(range(len(case["keys"]))), "delta": 1}
    inputs = [{"type": "reset", **setup}] + [{"type": "start"}] * (protocol == "chain")
    inputs += [{"type": "receive", **message} for message in received]
    with redirect_stdout(io.StringIO()) as written:
        node.serve(inputs)
    steps = written.getvalue().split('{"type": "done"}\n')[-len(received) - 1 : -1]
    return [[o for o in map(json.loads, s.splitlines()) if o["type"] == kind] for s in steps]


class Vectors(unittest.TestCase):
    def check_all(
        self, name: str, check: Callable[[Json], None], wanted: Callable[[Json], bool] = bool
    ) -> None:
        """`check` must raise Refused with the case's reason, if and only if it has one."""
        file = json.loads((VECTORS / f"{name}.json").read_text())
        self.assertEqual(file["version"], 1)
        cases = list(filter(wanted, file["cases"]))
        self.assertTrue(cases)
        for case in cases:
            with self.subTest(case["name"]):
                reason = None
                try:
                    check(file | case)
                except Refused as refusal:
                    reason = str(refusal)
                self.assertEqual(reason, case.get("reason"))

    def test_messages(self) -> None:
        def check(case: Json) -> None:
            data = unhex(case["bytes"]) + bytes(case.get("zeros", 0))
            message = decode(data)
            self.assertEqual(encode(message), data)
            if expected := case.get("message"):
                self.assertEqual(type(message).__name__, expected.pop("type"))
                bare = isinstance(message, Certificate)
                self.assertEqual(by_name(message), expected["certificate"] if bare else expected)

        # Tags 8 and 9 are the simplified chain's.
        self.check_all("messages", check, lambda case: case["bytes"][:4] not in ("0108", "0109"))

    def test_committees(self) -> None:
        def check(case: Json) -> None:
            dag = empty_dag(case)
            found = [dag.committee.id.hex(), dag.committee.f, dag.committee.q]
            self.assertEqual(found, [case["id"], case["f"], case["q"]])
            self.assertEqual(dag.genesis.digest.hex(), case["genesis"])

        self.check_all("committees", check)

    def test_statements(self) -> None:
        def check(case: Json) -> None:
            bid, secret = Bid(case["node"], case["view"]), unhex(case["secret"])
            content = committee(case).content(case["statement"], bid, unhex(case["value"]))
            self.assertEqual(content.hex(), case["content"])
            self.assertEqual(Ed25519().sign(secret, content).hex(), case["signature"])
            self.assertEqual(Ideal().sign(secret, content).hex(), case["ideal"])

        self.check_all("statements", check)

    def test_signatures(self) -> None:
        def check(case: Json) -> None:
            arguments = [unhex(case[field]) for field in ("key", "signature", "content")]
            require(Ed25519().verify(*arguments), "bad-signature")

        self.check_all("signatures", check)

    def test_certificates(self) -> None:
        def check(case: Json) -> None:
            certificate = decode(unhex(case["certificate"]))
            assert isinstance(certificate, Certificate)
            committee(case).check_certificate(certificate)

        self.check_all("certificates", check)

    def test_blocks(self) -> None:
        def check(case: Json) -> None:
            dag, block = empty_dag(case), announced(case["block"])
            for message in case["delivered"]:
                dag.add(announced(message))
            self.assertEqual(block.digest.hex(), case["digest"])
            dag.check_alone(block)
            dag.check_with_parents(block)

        self.check_all("blocks", check)

    def test_refusals(self) -> None:
        def check(case: Json) -> None:
            *earlier, last = outputs("dropped", case, case["received"])
            self.assertFalse(any(earlier))
            for dropped in last:
                raise Refused(dropped["reason"])

        self.check_all("refusals", check, lambda case: case["protocol"] in node.PROTOCOLS)

    def test_dags(self) -> None:
        def check(case: Json) -> None:
            dag = empty_dag(case)
            for entry in case["blocks"]:
                dag.add(announced(entry["block"]))
                self.assertEqual(dag.depth[unhex(entry["digest"])], entry["depth"])
            by_depth = sorted(case["blocks"], key=lambda entry: (entry["depth"], entry["digest"]))
            for order in (case["blocks"], by_depth):
                steps = outputs("commit", case, [{"from": 1, "message": b["block"]} for b in order])
                commits = [{"view": c["view"], "blocks": c["blocks"]} for s in steps for c in s]
                self.assertEqual(commits, case["commits"])

        self.check_all("dags", check)


if __name__ == "__main__":
    unittest.main()
