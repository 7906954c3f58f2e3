// What a node holds until it can act on it (E6), and fetching (E15). n0 is the node under test.
#include <malloc.h>
#include <pthread.h>

#include "helpers.hpp"

namespace bbca::test {
namespace {

#ifdef NDEBUG
constexpr std::size_t flood = 100'000;
#else
constexpr std::size_t flood = 5'000;  // Sanitizers without optimization are slower by far.
#endif

class Delivery : public testing::Test, protected Forge {
 protected:
  // Each is the parent of the next.
  std::vector<BlockPtr> chain(NodeId author, std::size_t length, const BlockPtr& root) {
    std::vector blocks{data(author, {root})};
    while (blocks.size() < length) blocks.push_back(data(author, {blocks.back()}));
    return blocks;
  }

  // For views 1 to `last`, each justified by an adopt certificate for the one before.
  std::vector<Proposal> proposals(View last) {
    std::vector<Proposal> made{{backbone(1, {genesis}), nullptr}};
    for (View view = 2; view <= last; ++view) {
      const BlockPtr reason = new_view(3, certify(adopt, made.back().block));
      made.push_back({backbone(view, {reason}), reason});
    }
    return made;
  }

  void give_peer(const std::vector<BlockPtr>& blocks) {
    for (const BlockPtr& block : blocks) peer.receive(3, Announcement{block});
  }

  std::vector<BlockPtr> reply_to(const BlockPtr& wanted, NodeId asker = 0) {
    std::vector<BlockPtr> blocks;
    for (const auto& reply :
         sent<FetchReply>(peer.receive(asker, FetchRequest{wanted->digest()}))) {
      blocks.push_back(reply.block);
    }
    return blocks;
  }

  // One round trip: n1 answers the requests among `effects`, and n0 gets the replies.
  Effects round_trip(const Effects& effects) {
    Effects out;
    for (const FetchRequest& request : sent<FetchRequest>(effects)) {
      for (const FetchReply& reply : sent<FetchReply>(peer.receive(0, request))) {
        out += node.receive(1, reply);
      }
    }
    return out;
  }

  Effects ready_quorum(const BlockPtr& block) {
    Effects out;
    for (const NodeId voter : {1U, 2U, 3U}) out += node.receive(voter, vote(voter, ready, block));
    return out;
  }

  std::vector<View> views_completed_by(const std::vector<Proposal>& arriving) {
    std::vector<View> views;
    for (const Proposal& proposal : arriving) {
      for (const Complete& each : all<Complete>(node.receive(proposal.block->author, proposal))) {
        views.push_back(each.certificate.bid.view);
      }
    }
    return views;
  }

  Node node = started(keys[0]);
  Node peer = started(keys[1]);
};

using Fault = Delivery;
using Stall = Delivery;

TEST_F(Delivery, ABlockWaitsForAllItsParents) {
  const std::vector parents{data(1), data(2)};
  const BlockPtr child = data(3, parents);
  const Effects held = node.receive(3, Announcement{child});
  EXPECT_EQ(outline(held), "FETCH");
  EXPECT_EQ(all<Send>(held).at(0).to, 3U);
  EXPECT_EQ(sent<FetchRequest>(held).at(0).digest, child->digest());
  EXPECT_EQ(outline(node.receive(3, Announcement{child})), "");
  EXPECT_EQ(outline(node.receive(2, Announcement{child})), "FETCH") << "n3 may never answer";
  EXPECT_EQ(outline(node.receive(1, Announcement{parents[0]})), "deliver");
  EXPECT_EQ(outline(node.receive(2, Announcement{parents[1]})), "deliver, deliver");
}

TEST_F(Delivery, AFullQuotaEvictsThatPeersLowestBlock) {
  node = started(keys[0], {.held_blocks = 2});
  const BlockPtr root = data(3);
  const std::vector blocks{data(2, {root}), data(1, {root}, 2), data(1, {root}), data(1, {root})};
  Effects effects;
  for (const BlockPtr& block : blocks) effects += node.receive(block->author, Announcement{block});
  EXPECT_EQ(outline(effects), "FETCH, FETCH, FETCH, FETCH, evicted");
  std::vector<BlockPtr> delivered;
  for (const Deliver& each : all<Deliver>(node.receive(3, Announcement{root}))) {
    delivered.push_back(each.block);
  }
  EXPECT_TRUE(
      std::ranges::is_permutation(delivered, std::vector{root, blocks[0], blocks[1], blocks[3]}));
}

TEST_F(Delivery, AReplyLeavesOutWhatTheAskerHasOrWasSent) {
  const auto blocks = chain(3, 5, genesis);
  give_peer(blocks);
  give_peer({data(0, {blocks[1]})});
  EXPECT_EQ(reply_to(blocks[3]), (std::vector{blocks[2], blocks[3]}));
  EXPECT_TRUE(reply_to(blocks[3]).empty());
  EXPECT_EQ(reply_to(blocks[4]), std::vector{blocks[4]});
  EXPECT_EQ(reply_to(blocks[4], 2), blocks);
  EXPECT_TRUE(reply_to(data(3)).empty());
}

TEST_F(Delivery, AFetchedBlockIsNeverHeld) {
  const auto blocks = chain(3, 2, genesis);
  EXPECT_EQ(outline(node.receive(3, FetchReply{blocks[1]})), "missing-ancestor");
  EXPECT_EQ(outline(node.receive(3, FetchReply{blocks[0]})), "deliver");
}

TEST_F(Stall, VotesSurviveTheirSendersUndeliveredBlocks) {
  const auto views = proposals(1);
  ready_quorum(views[0].block);
  for (const BlockPtr& block : chain(1, 40, views[0].block)) node.receive(1, Announcement{block});
  EXPECT_EQ(views_completed_by(views), std::vector<View>{1});
}

TEST_F(Stall, VotesAreHeldForAWholeTurnOfLeaders) {
  const auto views = proposals(4);
  for (const Proposal& each : views) EXPECT_EQ(outline(ready_quorum(each.block)), "");
  EXPECT_EQ(views_completed_by(views), (std::vector<View>{1, 2, 3, 4}));

  node = started(keys[0], {.leaders = {[](View view) { return bid(view).sender; }, 6}});
  const auto more = proposals(6);
  for (const Proposal& each : more) ready_quorum(each.block);
  EXPECT_EQ(views_completed_by(more).size(), 6U) << "the schedule's longest gap is the quota";
}

TEST_F(Stall, AFullVoteQuotaMakesRoomForTheHighestViews) {
  const auto views = proposals(7);
  for (const std::size_t i : {0U, 1U, 2U, 3U, 6U, 5U, 4U, 0U}) ready_quorum(views[i].block);
  EXPECT_EQ(views_completed_by(views), (std::vector<View>{4, 5, 6, 7}));
}

TEST_F(Stall, ABlockThatFindsTheQuotaFullStillArrives) {
  for (const std::size_t quota : {0U, 1U, 4U}) {
    node = started(keys[0], {.held_blocks = quota});
    const auto blocks = chain(3, 11, genesis);
    give_peer(blocks);
    Effects effects;
    for (std::size_t i = 1; i < 11; ++i) effects += node.receive(1, Announcement{blocks[i]});
    EXPECT_EQ(all<Dropped>(effects).size(), 10 - quota);
    EXPECT_EQ(all<Deliver>(round_trip(effects)).size(), 11U);
  }
}

TEST_F(Stall, AReplyEndsWithTheBlockThatWasAskedFor) {
  node = started(keys[0], {.held_blocks = 1});
  const std::vector hidden{data(3), data(3)};
  const std::vector blocks{data(2, {hidden[0]}), data(2, {hidden[1]})};
  give_peer(hidden);
  give_peer(blocks);
  Effects effects;
  for (const BlockPtr& block : blocks) effects += node.receive(1, Announcement{block});
  EXPECT_EQ(outline(effects), "FETCH, FETCH, evicted");
  EXPECT_EQ(all<Deliver>(round_trip(effects)).size(), 4U);
}

TEST_F(Stall, AnAncestryOfAnyLengthTakesOneRoundTrip) {
  for (const std::size_t length : {3U, 300U}) {
    const auto blocks = chain(3, length, genesis);
    give_peer(blocks);
    const Effects effects = round_trip(node.receive(1, Announcement{blocks.back()}));
    EXPECT_EQ(all<Deliver>(effects).size(), length);
    EXPECT_EQ(effects.size(), length);
  }
}

// Zero under AddressSanitizer, which has a heap of its own.
std::size_t heap_in_use() { return mallinfo2().uordblks + mallinfo2().hblkhd; }

TEST_F(Fault, AFloodOfVotesLeavesMemoryBoundedAndOtherPeersVotesAlone) {
  const auto views = proposals(1);
  for (const NodeId voter : {0U, 1U, 2U}) node.receive(voter, vote(voter, ready, views[0].block));
  const std::size_t before = heap_in_use();
  std::size_t evictions = 0;
  for (View view = 1; view <= flood; ++view) {
    const Bytes value = as_value(sha256(bytes(std::to_string(view))));
    evictions += node.receive(3, make_vote(keys[3], echo, bid(view), value)).size();
    node.receive(3, make_vote(keys[3], ready, bid(flood), value));  // Many values for one view.
  }
  EXPECT_EQ(evictions, flood - 4);
  EXPECT_LT(heap_in_use(), before + 65'536);
  EXPECT_EQ(views_completed_by(views), std::vector<View>{1});
}

TEST_F(Fault, AFloodOfOrphansLeavesMemoryBoundedAndOtherPeersBlocksAlone) {
  const auto correct = chain(1, 2, genesis);
  node.receive(1, Announcement{correct[1]});
  const BlockPtr never_sent = data(3);
  std::vector<std::weak_ptr<const Block>> kept;
  for (View view = 1; view <= flood; ++view) {
    const BlockPtr orphan = data(3, {never_sent}, view);
    node.receive(3, Announcement{orphan});
    kept.emplace_back(orphan);
    std::erase_if(kept, [](const auto& block) { return block.expired(); });
    ASSERT_LE(kept.size(), NodeConfig().held_blocks);
  }
  EXPECT_EQ(outline(node.receive(1, Announcement{correct[0]})), "deliver, deliver");
}

// On 256 KiB, any recursion over a few thousand blocks overflows.
void on_a_small_stack(std::function<void()> work) {
  const auto run = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, std::size_t{256} << 10U);
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, &attributes, run, &work), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

// The work is counted in messages and signatures, since time depends on the machine.
TEST_F(Fault, AHugeChainArrivesNewestFirstIsCommittedAndIsFreed) {
  on_a_small_stack([&] {
    const ListingVerifier verifier(keys[0]);
    node = started(verifier.identity());
    auto blocks = chain(3, flood, genesis);
    blocks.push_back(backbone(1, {genesis}, {blocks.back()}));
    give_peer(blocks);
    Effects effects;
    for (std::size_t i = flood; i > 0; --i) effects += node.receive(1, Announcement{blocks[i]});
    EXPECT_EQ(sent<FetchRequest>(effects).size(), flood);
    EXPECT_EQ(all<Deliver>(round_trip(effects)).size(), blocks.size());
    EXPECT_TRUE(log_of(ready_quorum(blocks.back())) == blocks);
    EXPECT_LE(verifier.asked.size(), 2 * flood + 4);

    const std::weak_ptr oldest = blocks.front();
    blocks.clear();
    node = started(keys[0]);
    peer = started(keys[1]);
    EXPECT_TRUE(oldest.expired());
  });
}

TEST_F(Delivery, OneCertificateCommitsThousandsOfAdoptedViews) {  // E10
  on_a_small_stack([&] {
    const auto views = proposals(flood / 10);
    EXPECT_TRUE(views_completed_by(views).empty());
    EXPECT_EQ(all<Commit>(ready_quorum(views.back().block)).size(), views.size());
  });
}

}  // namespace
}  // namespace bbca::test
