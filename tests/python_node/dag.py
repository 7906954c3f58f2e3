"""The delivered blocks and their order: spec/chain.md, "Blocks" and "Commit order"."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from signing import Committee, Statement
from wire import MAX_VALUE, Bid, Block, Kind, require


class Dag:
    def __init__(self, committee: Committee, leaders: Sequence[int]) -> None:
        self.committee = committee
        self.leaders = leaders
        self.genesis = Block(Kind.BACKBONE, author=0, view=0, sequence=0, payload=committee.id)
        self.blocks = {self.genesis.digest: self.genesis}
        self.depth = {self.genesis.digest: 0}
        # For each block, the block with the highest certificate in it or in its history.
        self.certified = {self.genesis.digest: self.genesis}
        self.latest = [self.genesis] * committee.n
        self.highest_new_view = self.genesis
        self.logged = {self.genesis.digest}
        self.committed_view = 0

    def bid(self, view: int) -> Bid:
        return Bid(self.leaders[view % len(self.leaders)], view)

    def check_alone(self, block: Block) -> None:
        """Rules 1 to 9 of validity."""
        committee, certificate, bid = self.committee, block.certificate, self.bid(block.view)
        backbone = block.kind == Kind.BACKBONE
        proofs = (certificate is not None) + (block.noadopt is not None)
        require(len(block.payload) <= MAX_VALUE, "too-large")
        require(block.author < committee.n, "unknown-node")
        require(block.view >= 1 and block.sequence >= 1, "malformed-block")
        require(proofs == (1 if block.kind == Kind.NEW_VIEW else 0), "malformed-block")
        require(bool(block.justification) == backbone, "malformed-block")
        require(all(a < b for a, b in pairwise(block.references)), "bad-references")
        require(len(block.references) <= committee.n + 1, "bad-references")
        require(len(block.justification) <= committee.n, "bad-references")
        require(not backbone or block.author == bid.sender, "not-the-leader")
        own = Bid(block.author, block.view)
        committee.check(block.author, block.signature, Statement.BLOCK, own, block.digest)
        if block.noadopt:
            committee.check(block.author, block.noadopt, Statement.NOADOPT, bid, b"")
        if certificate:
            require(certificate.bid == bid, "wrong-instance")
            require(len(certificate.value) == 32, "invalid-value")
            committee.check_certificate(certificate)

    def has_parents(self, block: Block) -> bool:
        return all(parent in self.blocks for parent in block.parents)

    def check_with_parents(self, block: Block) -> None:
        """Rules 10 to 12 of validity."""
        if block.certificate:
            require(self.is_backbone(block.certificate.value, block.view), "wrong-certified-block")
        if block.kind == Kind.BACKBONE:
            require(self.is_justified(block), "bad-justification")
            require(self.backbone_parent(block).view < block.view, "certified-too-high")

    def is_backbone(self, digest: bytes, view: int) -> bool:
        return self.blocks[digest].kind == Kind.BACKBONE and self.blocks[digest].view == view

    def is_justified(self, block: Block) -> bool:
        blocks = [self.blocks[digest] for digest in block.justification]
        if any(b.view != block.view - 1 for b in blocks):
            return False
        if all(b.noadopt for b in blocks):
            return len({b.author for b in blocks}) >= self.committee.q
        return len(blocks) == 1 and (blocks[0] is self.genesis or blocks[0].certificate is not None)

    def backbone_parent(self, block: Block) -> Block:
        certified = (self.certified[parent] for parent in block.parents)
        return max(certified, key=lambda b: b.view, default=self.genesis)

    def add(self, block: Block) -> None:
        self.blocks[block.digest] = block
        self.depth[block.digest] = 1 + max((self.depth[p] for p in block.parents), default=0)
        highest = self.backbone_parent(block)
        if block.certificate and block.view > highest.view:
            highest = self.blocks[block.certificate.value]
        self.certified[block.digest] = highest
        if block.sequence > self.latest[block.author].sequence:
            self.latest[block.author] = block
        if block.certificate and block.view > self.highest_new_view.view:
            self.highest_new_view = block

    def references(self) -> list[bytes]:
        return sorted({block.digest for block in [*self.latest, self.highest_new_view]})

    def take_history(self, digest: bytes, taken: set[bytes]) -> list[Block]:
        """The block and its history, in commit order, without those in `taken`. Adds them to it."""
        found, stack = [], [digest]
        while stack:
            digest = stack.pop()
            if digest not in taken:
                taken.add(digest)
                found.append(self.blocks[digest])
                stack += self.blocks[digest].parents
        return sorted(found, key=lambda b: (self.depth[b.digest], b.author, b.digest))

    def commit(self, digest: bytes) -> Iterator[list[Block]]:
        """What each newly final block appends to the log."""
        final, block = [], self.blocks[digest]
        while block.view > self.committed_view:
            final.append(block)
            block = self.backbone_parent(block)
        for block in reversed(final):
            self.committed_view = block.view
            yield self.take_history(block.digest, self.logged)
