// The primitive, in both forms. n0 is the sender and "a" its value.
#include "bbca/bbca.hpp"

#include <stdexcept>

#include "bbca/linear_bbca.hpp"
#include "helpers.hpp"

namespace bbca::test {
namespace {

constexpr InstanceId bid{0, 1};
const Bytes a = bytes("a");
const Bytes b = bytes("b");
const Bytes invalid = bytes("z");

Vote vote(NodeId voter, Vote::Kind kind, const Bytes& value = a) {
  return make_vote(members(4)[voter], kind, bid, value);
}

// A quorum of ECHOs or READYs, as each form brings it to a node.
Effects quorum(Bbca& node, Certificate::Kind kind, const Bytes& value = a) {
  Effects out;
  for (const NodeId voter : {3U, 1U, 2U}) {
    out += node.receive(voter, vote(voter, kind == adopt ? echo : ready, value));
  }
  return out;
}

Effects quorum(LinearBbca& node, Certificate::Kind kind, const Bytes& value = a) {
  return node.receive(0, Forge::certify(kind, bid, value));
}

template <typename Form>
class BothForms : public testing::Test {
 protected:
  Form sender{members(4)[0], bid, check::is_valid_value};
  Form node{members(4)[1], bid, check::is_valid_value};

  // The first `live` of n nodes exchange all their messages. Returns how many complete.
  static std::size_t completions(std::uint32_t n, std::size_t live) {
    std::vector<Form> nodes;
    nodes.reserve(live);
    for (NodeId i = 0; i < live; ++i) nodes.emplace_back(members(n)[i], bid);
    std::size_t completed = 0;
    for (std::deque<std::pair<NodeId, Effects>> steps{{0, nodes[0].broadcast(a)}}; !steps.empty();
         steps.pop_front()) {
      const auto& [from, effects] = steps.front();
      for (const Complete& each : all<Complete>(effects)) {
        EXPECT_EQ(each.certificate.value, a);
        EXPECT_EQ(check_certificate(members(n)[0].committee(), each.certificate), std::nullopt);
        ++completed;
      }
      for (const Send& send : all<Send>(effects)) {
        for (NodeId to = 0; to < live; ++to) {
          if (send.to.value_or(to) != to) continue;
          steps.emplace_back(to, nodes[to].receive(from, send.message));
        }
      }
    }
    return completed;
  }
};

using Forms = testing::Types<Bbca, LinearBbca>;
TYPED_TEST_SUITE(BothForms, Forms, );

// With exactly a quorum alive, each node needs its own votes too (E2).
TYPED_TEST(BothForms, AQuorumCompletesAndOneFewerDoesNot) {
  const std::vector<std::pair<std::uint32_t, std::size_t>> quorums = {
      {1, 1}, {2, 2}, {3, 2}, {4, 3}, {5, 4}, {6, 4}, {7, 5}, {10, 7}};
  for (const auto& [n, q] : quorums) {
    SCOPED_TRACE(n);
    EXPECT_EQ(TestFixture::completions(n, n), n);
    EXPECT_EQ(TestFixture::completions(n, q), q);
    EXPECT_TRUE(q == 1 || TestFixture::completions(n, q - 1) == 0);
  }
}

TYPED_TEST(BothForms, OnlyTheSenderBroadcastsOnceAndOnlyAValidValue) {  // E4
  EXPECT_THROW(this->node.broadcast(a), std::logic_error);
  EXPECT_THROW(this->sender.broadcast(invalid), std::logic_error);
  EXPECT_THROW(this->sender.broadcast(Bytes(max_payload_bytes + 1)), std::logic_error);
  EXPECT_EQ(sent<Init>(this->sender.broadcast(a)).at(0).value, a) << "a refusal changes nothing";
  EXPECT_THROW(this->sender.broadcast(a), std::logic_error);
  EXPECT_THROW(this->sender.broadcast(b), std::logic_error);
  EXPECT_THROW(TypeParam(members(4)[0], {4, 1}), std::invalid_argument);
}

TYPED_TEST(BothForms, EchoesTheSendersFirstValidValueAlone) {
  auto& node = this->node;
  EXPECT_EQ(outline(node.receive(2, Init{bid, b})), "not-the-sender");
  EXPECT_EQ(outline(node.receive(0, Init{bid, invalid})), "invalid-value");
  EXPECT_EQ(outline(node.receive(0, Init{bid, Bytes(max_payload_bytes + 1)})), "invalid-value");
  EXPECT_EQ(sent<Vote>(node.receive(0, Init{bid, a})), std::vector{vote(1, echo)});
  EXPECT_EQ(outline(node.receive(0, Init{bid, a})), "");
  EXPECT_EQ(outline(node.receive(0, Init{bid, b})), "");
}

TYPED_TEST(BothForms, AnEchoQuorumGivesASignedReadyAndAnAdoptCertificate) {  // E3
  EXPECT_EQ(sent<Vote>(quorum(this->node, adopt)), std::vector{vote(1, ready)});
  EXPECT_EQ(this->node.probe(), Forge::certify(adopt, bid, a));
  EXPECT_EQ(outline(quorum(this->node, adopt)), "");
}

TYPED_TEST(BothForms, AReadyQuorumCompletesOnce) {
  EXPECT_EQ(all<Complete>(quorum(this->node, complete)).at(0).certificate,
            Forge::certify(complete, bid, a));
  EXPECT_EQ(outline(quorum(this->node, complete)), "");
}

TYPED_TEST(BothForms, AQuorumForAnInvalidValueDoesNothing) {
  for (const auto kind : {adopt, complete}) {
    const Effects effects = quorum(this->node, kind, invalid);
    EXPECT_EQ(all<Dropped>(effects).size(), effects.size());
    EXPECT_EQ(all<Dropped>(effects).at(0).reason, Refusal::invalid_value);
  }
  EXPECT_EQ(this->node.probe(), std::nullopt);
}

TYPED_TEST(BothForms, NoadoptStopsReadyAndNothingElse) {  // E5
  EXPECT_EQ(this->node.probe(), std::nullopt);
  EXPECT_EQ(outline(this->node.receive(0, Init{bid, a})), "ECHO");
  EXPECT_EQ(outline(quorum(this->node, adopt)), "");
  EXPECT_EQ(this->node.probe(), Forge::certify(adopt, bid, a)) << "a later probe can adopt";
  EXPECT_EQ(outline(quorum(this->node, complete)), "complete");
}

TYPED_TEST(BothForms, ANodeCanCompleteAndThenSayNoadopt) {  // E5
  EXPECT_EQ(outline(quorum(this->node, complete)), "complete");
  EXPECT_EQ(this->node.probe(), std::nullopt);
}

TYPED_TEST(BothForms, InstancesAreIsolated) {
  this->sender.broadcast(a);
  for (const InstanceId other : {InstanceId{0, 2}, InstanceId{1, 1}}) {
    Vote foreign = make_vote(members(4)[2], echo, other, a);
    EXPECT_EQ(outline(this->node.receive(0, Init{other, a})), "wrong-instance");
    EXPECT_EQ(outline(this->node.receive(0, Forge::certify(adopt, other, a))), "wrong-instance");
    EXPECT_EQ(outline(this->sender.receive(2, foreign)), "wrong-instance");
    foreign.bid = bid;
    EXPECT_EQ(outline(this->sender.receive(2, foreign)), "bad-signature");
    EXPECT_EQ(TypeParam(members(4)[1], other).probe(), std::nullopt);
  }
  EXPECT_EQ(outline(quorum(this->node, adopt)), "READY");
}

TYPED_TEST(BothForms, RefusesStrangersAndTheChainsMessages) {
  EXPECT_EQ(outline(this->sender.receive(4, vote(1, echo))), "unknown-node");
  EXPECT_EQ(outline(this->sender.receive(~NodeId{0}, vote(1, ready))), "unknown-node");
  EXPECT_EQ(outline(this->sender.receive(1, FetchRequest{})), "unexpected-message");
}

TYPED_TEST(BothForms, EachPeerCountsOnceAndABadVoteDoesNotUseItsTurn) {
  auto& sender = this->sender;
  sender.broadcast(a);
  for (const auto kind : {echo, ready}) {
    Vote relabelled = vote(3, kind == echo ? ready : echo);
    relabelled.kind = kind;
    EXPECT_EQ(outline(sender.receive(3, relabelled)), "bad-signature");
    EXPECT_EQ(outline(sender.receive(3, vote(2, kind))), "bad-signature");
    for (const NodeId voter : {1U, 2U, 1U, 2U}) {
      EXPECT_EQ(outline(sender.receive(voter, vote(voter, kind))), "");
    }
    const Effects third = sender.receive(3, vote(3, kind));
    EXPECT_TRUE(third.size() == 1 && all<Dropped>(third).empty()) << outline(third);
    EXPECT_EQ(outline(sender.receive(0, vote(0, kind))), "");
  }
}

TEST(AllToAll, OnlyAPeersFirstVoteCounts) {
  Bbca node(members(4)[1], bid);
  node.receive(3, vote(3, echo, b));
  node.receive(3, vote(3, ready, b));
  EXPECT_EQ(outline(quorum(node, adopt)), "");
  EXPECT_EQ(outline(quorum(node, complete)), "");
  EXPECT_EQ(outline(node.receive(0, vote(0, echo))), "READY");
  EXPECT_EQ(outline(node.receive(0, vote(0, ready))), "complete");
}

TEST(AllToAll, SendsToEveryoneAndTakesNoCertificate) {
  Bbca node(members(4)[1], bid);
  EXPECT_EQ(all<Send>(node.receive(0, Init{bid, a})).at(0).to, std::nullopt);
  EXPECT_EQ(all<Send>(quorum(node, adopt)).at(0).to, std::nullopt);
  EXPECT_EQ(outline(node.receive(0, Forge::certify(complete, bid, a))), "unexpected-message");
}

TEST(Linear, VotesGoToTheSenderAlone) {
  LinearBbca node(members(4)[1], bid);
  EXPECT_EQ(all<Send>(node.receive(0, Init{bid, a})).at(0).to, 0U);
  EXPECT_EQ(all<Send>(quorum(node, adopt)).at(0).to, 0U);
  EXPECT_EQ(outline(node.receive(2, vote(2, echo))), "unexpected-message");
  LinearBbca sender(members(4)[0], bid);
  sender.broadcast(a);
  EXPECT_EQ(outline(sender.receive(2, vote(2, echo, b))), "unexpected-message");
}

TEST(Linear, TakesOnlyAGoodCertificateFromTheSender) {
  LinearBbca node(members(4)[1], bid);
  for (const auto kind : {adopt, complete}) {
    Certificate certificate = Forge::certify(kind, bid, a);
    EXPECT_EQ(outline(node.receive(2, certificate)), "not-the-sender");
    certificate.kind = kind == adopt ? complete : adopt;
    EXPECT_EQ(outline(node.receive(0, certificate)), "bad-signature");
    certificate.votes.pop_back();
    EXPECT_EQ(outline(node.receive(0, certificate)), "no-quorum");
  }
  EXPECT_EQ(node.probe(), std::nullopt);
}

}  // namespace
}  // namespace bbca::test
