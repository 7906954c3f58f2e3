// The rules of spec/chain-direct.md, on one node of four. Node v mod 4 leads view v.
#include <initializer_list>
#include <memory>
#include <vector>

#include "helpers.hpp"

namespace bbca::test {
namespace {

constexpr auto by_certificate = Wish::Reason::certificate;
constexpr auto by_timeout = Wish::Reason::timeout;
using Views = std::vector<View>;

std::string_view refusal(const Effects& effects) {
  const auto dropped = all<Dropped>(effects);
  return dropped.empty() ? "none" : name(dropped.front().reason);
}

std::shared_ptr<Certificate> adopt_certificate(const BlockPtr& block) {
  return std::make_shared<Certificate>(Forge::certify(adopt, block));
}

// The node under test is n0, which leads view 4.
class DirectChain : public testing::Test {
 protected:
  BlockPtr carrier(const BlockPtr& block) { return forge.new_view(3, *adopt_certificate(block)); }

  // The parent is genesis unless given.
  Proposal proposal(View view, const BlockPtr& parent = nullptr) {
    const BlockPtr embedded = parent ? carrier(parent) : nullptr;
    return {forge.backbone(view, {embedded ? embedded : forge.genesis}), embedded};
  }

  Effects hear(std::initializer_list<NodeId> peers, const Message& message) {
    Effects out;
    for (const NodeId peer : peers) out += node.receive(peer, message);
    return out;
  }
  Effects offer(const Proposal& made) { return hear({made.block->author}, made); }
  Effects abandon(View view) { return hear({1, 2, 3}, Wish{by_timeout, view}); }
  Effects vote_for(const BlockPtr& block, Vote::Kind kind) {
    hear({1}, forge.vote(1, kind, block));
    hear({2}, forge.vote(2, kind, block));
    return hear({3}, forge.vote(3, kind, block));
  }

  Forge forge;
  Node node = started(forge.keys[0], {.delta = 10, .new_view = NewViewForm::direct});
  const Proposal first = proposal(1);
};

TEST_F(DirectChain, CompletingTellsTheNextLeaderAloneAndMakesNoBlock) {
  offer(first);
  const Effects out = vote_for(first.block, ready);
  EXPECT_EQ(all<Commit>(out).size(), 1U);
  const auto sends = all<Send>(out);
  ASSERT_EQ(sends.size(), 2U);
  EXPECT_EQ(sends[0].to, 2U);
  EXPECT_EQ(std::get<NewView>(sends[0].message).certificate->kind, complete);
  EXPECT_EQ(sends[1].to, std::nullopt);
  EXPECT_EQ(std::get<Wish>(sends[1].message).reason, by_certificate);
}

TEST_F(DirectChain, JoinsTwoWishesAndFollowsThree) {
  EXPECT_TRUE(hear({1, 1}, Wish{by_timeout, 1'000'000}).empty());
  const Effects joined = hear({2}, Wish{by_timeout, 5});
  ASSERT_EQ(joined.size(), 1U);
  EXPECT_EQ(sent<Wish>(joined).at(0).view, 5U);
  const SetTimer timer = all<SetTimer>(hear({0}, Wish{by_timeout, 5})).at(0);
  EXPECT_EQ(timer.view, 6U);
  EXPECT_EQ(timer.duration, 140U);
}

TEST_F(DirectChain, WishesForDifferentReasonsDoNotAddUp) {
  EXPECT_TRUE(hear({1}, Wish{by_timeout, 1}).empty());
  EXPECT_TRUE(hear({2}, Wish{by_certificate, 1}).empty());
}

TEST_F(DirectChain, NeitherARushedCertificateNorItsOwnTimerEndsReady) {
  offer(first);
  node.timeout(1);
  hear({3}, Announcement{carrier(first.block)});
  EXPECT_EQ(all<SetTimer>(hear({1, 2, 3}, Wish{by_certificate, 1})).at(0).view, 2U);
  EXPECT_EQ(sent<Vote>(vote_for(first.block, echo)).at(0).kind, ready);
}

TEST_F(DirectChain, SendsNoReadyInAViewThatItJumpedOver) {
  offer(first);
  Views probed;
  for (const Probed& answer : all<Probed>(abandon(2))) probed.push_back(answer.bid.view);
  EXPECT_EQ(probed, (Views{2, 1}));
  EXPECT_EQ(sent<Vote>(offer(proposal(3))).size(), 1U);
  EXPECT_TRUE(sent<Vote>(vote_for(first.block, echo)).empty());
}

TEST_F(DirectChain, RefusesAParentBelowItsLock) {
  offer(first);
  vote_for(first.block, echo);
  EXPECT_EQ(sent<NewView>(abandon(2)).at(0).certificate->bid.view, 1U);
  EXPECT_EQ(refusal(offer(proposal(3))), "locked");
  EXPECT_EQ(sent<Vote>(offer(proposal(3, first.block))).size(), 1U);
}

TEST_F(DirectChain, ALateCertificateDoesNotRaiseTheLock) {
  offer(first);
  EXPECT_EQ(sent<NewView>(abandon(1)).at(0).certificate, nullptr);
  EXPECT_TRUE(all<Send>(hear({3}, Announcement{carrier(first.block)})).empty());
  EXPECT_EQ(sent<Vote>(offer(proposal(2))).size(), 1U);
}

TEST_F(DirectChain, BeforeAViewItEchoesOnlyAProposalThatSkipsNothing) {
  offer(first);
  EXPECT_EQ(refusal(offer(proposal(2))), "locked");
  EXPECT_EQ(sent<Vote>(offer(proposal(2, first.block))).size(), 1U);
}

TEST_F(DirectChain, RefusesAJustificationThatIsNotTheHighestCertificate) {
  offer(first);
  const BlockPtr higher = carrier(first.block);
  hear({3}, Announcement{higher});
  EXPECT_EQ(refusal(offer({forge.backbone(2, {forge.genesis}, {higher}), nullptr})),
            "bad-justification");
}

TEST_F(DirectChain, TheLeaderFetchesACertifiedBlockAndProposesAtOnce) {
  const BlockPtr third = proposal(3).block;
  const Effects asked = hear({1}, NewView{3, adopt_certificate(third)});
  EXPECT_EQ(sent<FetchRequest>(asked).at(0).digest, third->digest());
  const Proposal made = sent<Proposal>(hear({1}, FetchReply{third})).at(0);
  EXPECT_EQ(made.block->view, 4U);
  EXPECT_EQ(made.embedded->certificate, *adopt_certificate(third));
}

// An instance that has echoed refuses to broadcast, so no peer may get it to echo first.
TEST_F(DirectChain, APeerThatRelaysAProposalInTheLeadersNameDoesNotStopItProposing) {
  const Proposal third = proposal(3);
  offer(third);
  const Effects out = hear({1}, proposal(4, third.block));
  EXPECT_EQ(refusal(out), "not-the-sender");
  EXPECT_EQ(sent<Proposal>(out).at(0).block->view, 4U);
}

TEST_F(DirectChain, OnAStaleCertificateTheLeaderWaitsForAllNodes) {
  offer(first);
  abandon(3);
  EXPECT_TRUE(hear({1, 2, 3}, NewView{3, adopt_certificate(first.block)}).empty());
  EXPECT_EQ(sent<Proposal>(hear({0}, NewView{3, nullptr})).at(0).embedded->view, 1U);
}

TEST_F(DirectChain, TheLeaderRunsItsTimerInTwoParts) {
  EXPECT_EQ(all<SetTimer>(abandon(3)).at(0).duration, 60U);
  const Effects waited = node.timeout(4);
  EXPECT_EQ(sent<Proposal>(waited).size(), 1U);
  EXPECT_TRUE(sent<Wish>(waited).empty());
  EXPECT_EQ(all<SetTimer>(waited).at(0).duration, 80U);
  EXPECT_EQ(sent<Wish>(node.timeout(4)).at(0).view, 4U);
}

TEST_F(DirectChain, RefusesBadNewViewMessages) {
  EXPECT_EQ(refusal(hear({4}, NewView{3, nullptr})), "unknown-node");
  EXPECT_EQ(refusal(hear({1}, NewView{2, nullptr})), "not-the-leader");
  EXPECT_EQ(refusal(hear({1}, NewView{3, adopt_certificate(proposal(5).block)})),
            "certified-too-high");
  const auto short_of_one = adopt_certificate(first.block);
  short_of_one->votes.pop_back();
  EXPECT_EQ(refusal(hear({1}, NewView{3, short_of_one})), "no-quorum");
  const BlockPtr data = forge.data(1);
  hear({1}, Announcement{data});
  EXPECT_EQ(refusal(hear({1}, NewView{3, adopt_certificate(data)})), "wrong-certified-block");
}

TEST_F(DirectChain, ItsMessagesHaveTheSpecifiedBytes) {
  EXPECT_EQ(encode(Wish{by_timeout, 5}), (Bytes{1, 9, 2, 0, 0, 0, 0, 0, 0, 0, 5}));
  EXPECT_EQ(encode(NewView{5, nullptr}), (Bytes{1, 8, 0, 0, 0, 0, 0, 0, 0, 5, 0}));
  const auto certificate = adopt_certificate(first.block);
  const Message decoded = std::get<Message>(decode(encode(NewView{5, certificate})));
  EXPECT_EQ(*std::get<NewView>(decoded).certificate, *certificate);
}

TEST_F(DirectChain, TheOtherChainRefusesItsMessages) {
  Node other = started(forge.keys[0]);
  EXPECT_EQ(refusal(other.receive(1, Wish{by_timeout, 1})), "unexpected-message");
  EXPECT_EQ(refusal(other.receive(1, NewView{3, nullptr})), "unexpected-message");
}

}  // namespace
}  // namespace bbca::test
