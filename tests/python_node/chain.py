"""A node of BBCA-Chain: spec/chain.md, "Delivery" and "Views"."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace

from dag import Dag
from outputs import dropping, output, send
from primitive import Instance
from signing import Signer, Statement
from wire import (
    Announcement,
    Bid,
    Block,
    Certificate,
    FetchReply,
    FetchRequest,
    Init,
    Kind,
    Message,
    Phase,
    Proposal,
    Refused,
    Vote,
    require,
)


class Chain:
    def __init__(self, signer: Signer, leaders: Sequence[int], delta: int) -> None:
        self.signer = signer
        self.committee = signer.committee
        self.delta = delta
        self.dag = Dag(self.committee, leaders)
        self.view = 0
        self.sequence = 0
        self.payloads: deque[bytes] = deque()
        self.instances: dict[int, Instance] = {}
        self.noadopts: dict[int, dict[int, bytes]] = defaultdict(dict)  # by view, then author
        # For each peer: its held messages by view, then kind; and the blocks it is known to have.
        self.held: dict[int, dict[int, dict[Phase | None, Init | Vote]]] = defaultdict(dict)
        self.known: dict[int, set[bytes]] = defaultdict(lambda: {self.dag.genesis.digest})

    # Inputs

    def start(self) -> None:
        self.enter(1, [self.dag.genesis.digest])

    def timeout(self, view: int) -> None:
        if view == self.view:
            self.give_up(view)

    def payload(self, data: bytes, queued: bool) -> None:
        if queued:
            self.payloads.append(data)
        else:
            send(Announcement(self.make(Kind.DATA, self.view, payload=data)))

    def receive(self, peer: int, message: Message) -> None:
        match message:
            case Announcement(block):
                self.receive_block(peer, block)
            case Proposal(block, embedded):
                for part in filter(None, [embedded, block]):
                    with dropping(peer):
                        self.receive_block(peer, part)
                self.receive_bbca(peer, Init(self.dag.bid(block.view), block.digest))
            case FetchRequest(digest):
                if digest in self.dag.blocks:
                    self.reply(peer, digest)
            case FetchReply(block):
                self.receive_block(peer, block, fetch=False)
            case Vote():
                self.receive_bbca(peer, message)
            case _:
                raise Refused("unexpected-message")

    # Delivery

    def receive_block(self, peer: int, block: Block, fetch: bool = True) -> None:
        if block.digest in self.dag.blocks:
            return
        self.dag.check_alone(block)
        if self.dag.has_parents(block):
            self.dag.check_with_parents(block)
            self.deliver(block)
            self.on_delivered(block)
        else:  # This node's quota of held blocks is 0: the reply brings the block back.
            require(fetch, "missing-ancestor")
            send(FetchRequest(block.digest), to=peer)

    def reply(self, peer: int, digest: bytes) -> None:
        self.dag.take_history(self.dag.latest[peer].digest, self.known[peer])
        for block in self.dag.take_history(digest, self.known[peer]):
            send(FetchReply(block), to=peer)

    def deliver(self, block: Block) -> None:
        self.dag.add(block)
        output("deliver", block=block.digest.hex())

    def receive_bbca(self, peer: int, message: Init | Vote) -> None:
        view = message.bid.view
        require(view >= 1 and message.bid == self.dag.bid(view), "wrong-instance")
        require(len(message.value) == 32, "invalid-value")
        if message.value not in self.dag.blocks:
            self.hold(peer, message)
            return
        require(self.dag.is_backbone(message.value, view), "invalid-value")
        if certificate := self.instance(view).receive(peer, message):
            self.on_certificate(certificate)

    def hold(self, peer: int, message: Init | Vote) -> None:
        views = self.held[peer]
        kind = message.phase if isinstance(message, Vote) else None
        views.setdefault(message.bid.view, {}).setdefault(kind, message)
        if len(views) > len(self.dag.leaders):  # That length is at least G.
            del views[min(views)]
            raise Refused("evicted")

    def release(self, block: Block) -> None:
        for peer, views in self.held.items():
            messages = views.get(block.view, {})
            for kind in [kind for kind, held in messages.items() if held.value == block.digest]:
                with dropping(peer):
                    self.receive_bbca(peer, messages.pop(kind))

    def instance(self, view: int) -> Instance:
        if view not in self.instances:
            self.instances[view] = Instance(self.signer, self.dag.bid(view))
        return self.instances[view]

    def make(
        self,
        kind: Kind,
        view: int,
        justification: Sequence[bytes] = (),
        certificate: Certificate | None = None,
        noadopt: bytes | None = None,
        payload: bytes | None = None,
    ) -> Block:
        """Signs and delivers this node's next block."""
        if payload is None:
            payload = self.payloads.popleft() if self.payloads else b""
        self.sequence += 1
        me, references = self.signer.node, self.dag.references()
        block = Block(
            kind, me, view, self.sequence, references, justification, certificate, noadopt, payload
        )
        signature = self.signer.sign(Statement.BLOCK, Bid(me, view), block.digest)
        block = replace(block, signature=signature)
        self.deliver(block)
        return block

    # Views

    def leads(self, view: int) -> bool:
        return self.dag.bid(view).sender == self.signer.node

    def enter(self, view: int, justification: list[bytes], embedded: Block | None = None) -> None:
        self.view = view
        output("timer", view=view, duration=12 * self.delta)
        if self.leads(view):
            block = self.make(Kind.BACKBONE, view, justification)
            self.instance(view).broadcast(block.digest, Proposal(block, embedded))

    def give_up(self, view: int) -> None:
        if self.signer.node in self.noadopts[view]:
            return
        if certificate := self.instance(view).probe():
            self.on_certificate(certificate)
        else:
            noadopt = self.signer.sign(Statement.NOADOPT, self.dag.bid(view), b"")
            block = self.make(Kind.NEW_VIEW, view, noadopt=noadopt)
            send(Announcement(block))
            self.on_noadopt(block)

    def on_delivered(self, block: Block) -> None:
        if block.certificate:
            self.on_certificate(block.certificate)
        elif block.noadopt:
            self.on_noadopt(block)
        elif block.kind == Kind.BACKBONE:
            self.release(block)

    def on_certificate(self, certificate: Certificate) -> None:
        view = certificate.bid.view
        if certificate.phase == Phase.READY:
            for blocks in self.dag.commit(certificate.value):
                output("commit", view=blocks[-1].view, blocks=[b.digest.hex() for b in blocks])
        if view >= self.view:
            block = self.make(Kind.NEW_VIEW, view, certificate=certificate)
            if not self.leads(view + 1):
                send(Announcement(block))
            self.enter(view + 1, [block.digest], embedded=block)

    def on_noadopt(self, block: Block) -> None:
        if block.view < self.view:
            return
        noadopts = self.noadopts[block.view]
        noadopts.setdefault(block.author, block.digest)
        if len(noadopts) > self.committee.f:
            self.give_up(block.view)
        if len(noadopts) >= self.committee.q and block.view >= self.view:
            self.enter(block.view + 1, list(noadopts.values()))
