"""Who signs what: spec/wire-format.md, from "The committee" to "Checking a vote"."""

from collections.abc import Sequence
from enum import IntEnum
from hashlib import sha256
from itertools import pairwise

from schemes import Scheme
from wire import MAX_NODES, Bid, Certificate, encode_bid, require, u8, u32

DOMAIN = b"bbca/v1\0"


class Statement(IntEnum):
    """What else can be signed: statements 1 and 2 are a vote's Phase."""

    NOADOPT = 3
    BLOCK = 4


class Committee:
    def __init__(self, scheme: Scheme, keys: Sequence[bytes]) -> None:
        require(1 <= len(keys) <= MAX_NODES, "bad-size")
        require(len(set(keys)) == len(keys), "repeated-key")
        for key in keys:
            scheme.check_key(key)
        self.scheme = scheme
        self.keys = keys
        self.n = len(keys)
        self.f = (self.n - 1) // 3
        self.q = (self.n + self.f) // 2 + 1
        self.id = sha256(DOMAIN + u32(self.n) + b"".join(keys)).digest()

    def content(self, statement: int, bid: Bid, value: bytes) -> bytes:
        return DOMAIN + self.id + u8(statement) + encode_bid(bid) + value

    def check(self, signer: int, signature: bytes, statement: int, bid: Bid, value: bytes) -> None:
        content = self.content(statement, bid, value)
        require(self.scheme.verify(self.keys[signer], signature, content), "bad-signature")

    def check_certificate(self, certificate: Certificate) -> None:
        signers = [signer for signer, _ in certificate.votes]
        require(all(a < b for a, b in pairwise(signers)), "unordered-signers")
        require(len(signers) >= self.q, "no-quorum")
        require(signers[-1] < self.n, "unknown-node")
        for signer, signature in certificate.votes:
            self.check(signer, signature, certificate.phase, certificate.bid, certificate.value)


class Signer:
    def __init__(self, committee: Committee, node: int, secret: bytes) -> None:
        self.committee = committee
        self.node = node
        self.secret = secret

    def sign(self, statement: int, bid: Bid, value: bytes) -> bytes:
        return self.committee.scheme.sign(
            self.secret, self.committee.content(statement, bid, value)
        )
