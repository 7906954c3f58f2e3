"""One instance of BBCA: spec/bbca.md, "Rules". Its owner applies the predicate P."""

from outputs import output, send
from signing import Signer
from wire import Bid, Certificate, Init, Message, Phase, Vote, encode, require


class Instance:
    def __init__(self, signer: Signer, bid: Bid) -> None:
        self.signer = signer
        self.committee = signer.committee
        self.bid = bid
        self.echoed = False
        self.said_noadopt = False
        self.votes: dict[Phase, dict[int, Vote]] = {Phase.ECHO: {}, Phase.READY: {}}
        self.adopted: Certificate | None = None

    def broadcast(self, value: bytes, init: Message) -> None:
        """`init` is the Init for this value, or the Proposal that stands for it."""
        if self.signer.node == self.bid.sender and not self.echoed:
            self.echo(value)
            send(init)

    def probe(self) -> Certificate | None:
        if self.adopted is None:
            self.said_noadopt = True
        return self.adopted

    def receive(self, peer: int, message: Init | Vote) -> Certificate | None:
        """Returns the complete certificate if this message completes the instance."""
        if isinstance(message, Init):
            require(peer == self.bid.sender, "not-the-sender")
            if not self.echoed:
                self.echo(message.value)
            return None
        certificate = self.count(peer, message)
        if certificate is None:
            return None
        if certificate.phase == Phase.READY:
            output("complete", certificate=encode(certificate).hex())
            return certificate
        self.adopted = certificate
        if not self.said_noadopt:
            self.vote(Phase.READY, certificate.value)
        return None

    def count(self, peer: int, vote: Vote) -> Certificate | None:
        """Returns a certificate if this vote is the q-th of its kind for its value."""
        votes = self.votes[vote.phase]
        if peer in votes:
            return None
        self.committee.check(peer, vote.signature, vote.phase, self.bid, vote.value)
        votes[peer] = vote
        same = sorted((node, v.signature) for node, v in votes.items() if v.value == vote.value)
        if len(same) != self.committee.q:
            return None
        return Certificate(vote.phase, self.bid, vote.value, same)

    def echo(self, value: bytes) -> None:
        self.echoed = True
        self.vote(Phase.ECHO, value)

    def vote(self, phase: Phase, value: bytes) -> None:
        send(Vote(phase, self.bid, value, self.signer.sign(phase, self.bid, value)))
