"""The messages and their bytes: spec/wire-format.md, from "Fields" to "Decoding"."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple, TypeVar

VERSION = 1
MAX_MESSAGE = 4 << 20
MAX_VALUE = 1 << 20
MAX_NODES = 4096

T = TypeVar("T")
E = TypeVar("E", bound=IntEnum)


class Refused(Exception):
    """Its text is the reason, as the specification spells it."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Refused(reason)


class Phase(IntEnum):
    """The kind of a vote, and so of a certificate: ECHOs make adopt, READYs make complete."""

    ECHO = 1
    READY = 2


class Kind(IntEnum):
    BACKBONE = 1
    NEW_VIEW = 2
    DATA = 3


class Bid(NamedTuple):
    sender: int
    view: int


@dataclass(frozen=True)
class Init:
    bid: Bid
    value: bytes


@dataclass(frozen=True)
class Vote:
    phase: Phase
    bid: Bid
    value: bytes
    signature: bytes


@dataclass(frozen=True)
class Certificate:
    phase: Phase
    bid: Bid
    value: bytes
    votes: Sequence[tuple[int, bytes]]


@dataclass(frozen=True)
class Block:
    kind: Kind
    author: int
    view: int
    sequence: int
    references: Sequence[bytes] = ()
    justification: Sequence[bytes] = ()
    certificate: Certificate | None = None
    noadopt: bytes | None = None
    payload: bytes = b""
    signature: bytes = bytes(64)

    @cached_property
    def digest(self) -> bytes:
        return sha256(encode_block(self)[:-64]).digest()

    @property
    def parents(self) -> list[bytes]:
        certified = [self.certificate.value] if self.certificate else []
        return [*self.references, *self.justification, *certified]


@dataclass(frozen=True)
class Proposal:
    block: Block
    embedded: Block | None


@dataclass(frozen=True)
class Announcement:
    block: Block


@dataclass(frozen=True)
class FetchRequest:
    digest: bytes


@dataclass(frozen=True)
class FetchReply:
    block: Block


Message = Init | Vote | Certificate | Proposal | Announcement | FetchRequest | FetchReply


def u8(number: int) -> bytes:
    return number.to_bytes(1, "big")


def u32(number: int) -> bytes:
    return number.to_bytes(4, "big")


def u64(number: int) -> bytes:
    return number.to_bytes(8, "big")


def encode_bid(bid: Bid) -> bytes:
    return u32(bid.sender) + u64(bid.view)


def encode_bytes(data: bytes) -> bytes:
    return u32(len(data)) + data


def encode_list(items: Sequence[bytes]) -> bytes:
    return u32(len(items)) + b"".join(items)


def encode_option(item: T | None, encode_item: Callable[[T], bytes]) -> bytes:
    return u8(0) if item is None else u8(1) + encode_item(item)


def encode_certificate(certificate: Certificate) -> bytes:
    return (
        u8(certificate.phase)
        + encode_bid(certificate.bid)
        + encode_bytes(certificate.value)
        + encode_list([u32(signer) + signature for signer, signature in certificate.votes])
    )


def encode_block(block: Block) -> bytes:
    return (
        u8(block.kind)
        + u32(block.author)
        + u64(block.view)
        + u64(block.sequence)
        + encode_list(block.references)
        + encode_list(block.justification)
        + encode_option(block.certificate, encode_certificate)
        + encode_option(block.noadopt, bytes)
        + encode_bytes(block.payload)
        + block.signature
    )


def encode(message: Message) -> bytes:
    match message:
        case Init(bid, value):
            body = u8(1) + encode_bid(bid) + encode_bytes(value)
        case Vote(phase, bid, value, signature):
            body = u8(2) + u8(phase) + encode_bid(bid) + encode_bytes(value) + signature
        case Certificate():
            body = u8(3) + encode_certificate(message)
        case Proposal(block, embedded):
            body = u8(4) + encode_block(block) + encode_option(embedded, encode_block)
        case Announcement(block):
            body = u8(5) + encode_block(block)
        case FetchRequest(digest):
            body = u8(6) + digest
        case FetchReply(block):
            body = u8(7) + encode_block(block)
    return u8(VERSION) + body


class Reader:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0

    def take(self, size: int) -> bytes:
        self.position += size
        require(self.position <= len(self.data), "truncated")
        return self.data[self.position - size : self.position]

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "big")

    def count(self, limit: int) -> int:
        count = self.number(4)
        require(count <= limit, "too-large")
        return count

    def kind(self, kinds: type[E]) -> E:
        number = self.number(1)
        require(number in list(kinds), "unknown-tag")
        return kinds(number)

    def option(self, read: Callable[[], T]) -> T | None:
        present = self.number(1)
        require(present <= 1, "unknown-tag")
        return read() if present else None

    def bid(self) -> Bid:
        return Bid(self.number(4), self.number(8))

    def value(self) -> bytes:
        return self.take(self.count(MAX_VALUE))

    def signature(self) -> bytes:
        return self.take(64)

    def digests(self) -> list[bytes]:
        return [self.take(32) for _ in range(self.count(MAX_NODES + 1))]

    def certificate(self) -> Certificate:
        phase, bid, value = self.kind(Phase), self.bid(), self.value()
        votes = [(self.number(4), self.signature()) for _ in range(self.count(MAX_NODES))]
        return Certificate(phase, bid, value, votes)

    def block(self) -> Block:
        return Block(
            kind=self.kind(Kind),
            author=self.number(4),
            view=self.number(8),
            sequence=self.number(8),
            references=self.digests(),
            justification=self.digests(),
            certificate=self.option(self.certificate),
            noadopt=self.option(self.signature),
            payload=self.value(),
            signature=self.signature(),
        )

    def message(self) -> Message:
        require(self.number(1) == VERSION, "unknown-version")
        match self.number(1):
            case 1:
                return Init(self.bid(), self.value())
            case 2:
                return Vote(self.kind(Phase), self.bid(), self.value(), self.signature())
            case 3:
                return self.certificate()
            case 4:
                return Proposal(self.block(), self.option(self.block))
            case 5:
                return Announcement(self.block())
            case 6:
                return FetchRequest(self.take(32))
            case 7:
                return FetchReply(self.block())
            case 8 | 9:  # Only the simplified chain has a use for these.
                raise Refused("unexpected-message")
        raise Refused("unknown-tag")


def decode(data: bytes) -> Message:
    require(len(data) <= MAX_MESSAGE, "too-large")
    reader = Reader(data)
    message = reader.message()
    require(reader.position == len(data), "trailing-bytes")
    return message
