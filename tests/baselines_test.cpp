// The baselines of `bbca latency` are real protocols, also on networks that it never gives them.
#include "baselines/baselines.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "baselines/bullshark_dag.hpp"
#include "baselines/consistent_broadcast.hpp"
#include "oracles/log_oracle.hpp"
#include "scenario/mix.hpp"
#include "simulator/simulator.hpp"

namespace bbca::check {
namespace {

constexpr std::array forms{BroadcastForm::all_to_all, BroadcastForm::linear};

const Identity& member(NodeId node) { return keys_for(Signatures::ideal, 4).members[node]; }

TEST(ConsistentBroadcast, EchoesOnlyTheSendersFirstValue) {
  const InstanceId bid{0, 1};
  for (const BroadcastForm form : forms) {
    ConsistentBroadcast node(member(1), bid, form);
    EXPECT_TRUE(node.receive(2, Init{bid, letter(0)}).empty());
    EXPECT_EQ(node.receive(0, Init{bid, letter(0)}).size(), 1);
    EXPECT_TRUE(node.receive(0, Init{bid, letter(1)}).empty());
  }
}

TEST(ConsistentBroadcast, DeliversOnceOnAQuorumOfSignedEchoesForOneValue) {
  const InstanceId bid{0, 1};
  const auto echo = [&](NodeId voter, std::uint32_t value) {
    return make_vote(member(voter), Vote::Kind::echo, bid, letter(value));
  };
  ConsistentBroadcast node(member(1), bid, BroadcastForm::all_to_all);
  EXPECT_TRUE(node.receive(0, echo(0, 1)).empty());
  EXPECT_TRUE(node.receive(1, echo(1, 0)).empty());
  EXPECT_TRUE(node.receive(2, echo(2, 0)).empty());
  EXPECT_TRUE(node.receive(2, echo(2, 0)).empty());
  EXPECT_TRUE(node.receive(3, echo(2, 0)).empty());
  const Certificate whole = std::get<Complete>(node.receive(3, echo(3, 0)).at(0)).certificate;
  EXPECT_EQ(whole.value, letter(0));

  ConsistentBroadcast linear(member(1), bid, BroadcastForm::linear);
  Certificate one_short = whole;
  one_short.votes.pop_back();
  EXPECT_TRUE(linear.receive(0, one_short).empty());
  EXPECT_EQ(linear.receive(0, whole).size(), 1);
  EXPECT_TRUE(linear.receive(0, whole).empty());
}

// Four rounds of four vertices, in which the first `votes` nodes vote for the anchor of round 1.
// Later rounds leave n0 out. Returns the rounds whose anchors a node commits.
std::vector<View> committed_rounds(NodeId votes, bool hears_n0_in_round_2) {
  BullsharkDag dag(member(0).committee());
  Effects out;
  std::vector<BlockPtr> before{genesis(member(0).committee())};
  for (View round = 1; round <= 4; ++round) {
    std::vector<BlockPtr> vertices;
    for (NodeId author = 0; author < 4; ++author) {
      BlockContent content{.author = author, .view = round};
      if (is_anchor_round(round) && author == anchor_number(round)) {
        content.kind = Block::Kind::backbone;
      }
      const NodeId left_out = round == 2 && author >= votes ? 1 : 0;
      for (const BlockPtr& parent : before) {
        if (round == 1 || parent->author != left_out)
          content.references.push_back(parent->digest());
      }
      std::ranges::sort(content.references);
      vertices.push_back(std::make_shared<const Block>(content, member(author)));
      if (round != 2 || author != 0 || hears_n0_in_round_2) dag.add(vertices.back(), out);
    }
    before = vertices;
  }
  std::vector<View> rounds;
  for (const Effect& effect : out) {
    if (const auto* commit = std::get_if<Commit>(&effect)) rounds.push_back(commit->view);
  }
  return rounds;
}

TEST(Bullshark, ANodeThatMissesAVoteCommitsTheSameAnchors) {
  for (const bool hears_n0 : {true, false}) {
    EXPECT_EQ(committed_rounds(2, hears_n0), (std::vector<View>{1, 3}));
    EXPECT_EQ(committed_rounds(1, hears_n0), (std::vector<View>{3}));
  }
}

// Runs until each correct node has committed round 21, and counts how anchors fared.
class BullsharkJudge final : public Observer {
 public:
  explicit BullsharkJudge(const Evidence& evidence)
      : evidence_(evidence), oracle_(evidence, verdict), rounds_(evidence.thresholds().n) {
    verdict.judged = {Property::prefix_consistency, Property::causal_order};
  }

  void on_step(const Step& step) override {
    oracle_.on_step(step);
    bool follows_a_commit = false;
    for (const Effect& effect : step.effects) {
      const auto* commit = std::get_if<Commit>(&effect);
      indirect += commit != nullptr && follows_a_commit ? 1 : 0;
      follows_a_commit = commit != nullptr;
      if (commit == nullptr) continue;
      skipped += anchor_number(commit->view) - anchor_number(rounds_[step.node]) - 1;
      rounds_[step.node] = commit->view;
    }
  }

  void on_tick(Ticks now) override { now_ = now; }
  bool wants_more_time() const override { return !finished() && now_ < 10'000; }

  bool finished() const {
    const auto done = std::ranges::count_if(rounds_, [](View round) { return round >= 21; });
    return static_cast<std::size_t>(done) == evidence_.correct().count();
  }

  std::size_t committed_of_round(View round) const {
    const auto is_of_round = [&](const auto& entry) { return entry.known->block->view == round; };
    return static_cast<std::size_t>(std::ranges::count_if(oracle_.longest(), is_of_round));
  }

  Verdict verdict;
  std::size_t indirect = 0;  // Committed by way of a later anchor.
  std::size_t skipped = 0;

 private:
  const Evidence& evidence_;
  LogOracle oracle_;
  std::vector<View> rounds_;
  Ticks now_ = 0;
};

// Some links take up to Δ, and the rest next to nothing.
std::vector<std::vector<std::uint32_t>> lopsided_links(const Scenario& scenario) {
  Sequence random(scenario.seed);
  std::vector links(scenario.nodes, std::vector<std::uint32_t>(scenario.nodes));
  for (auto& row : links) {
    for (std::uint32_t& delay : row) {
      const std::uint64_t longest = random.below(3) == 0 ? scenario.delta : 3;
      delay = static_cast<std::uint32_t>(1 + random.below(longest));
    }
  }
  return links;
}

// In half the runs a node never waits for an anchor, so that nodes see different votes for an
// anchor.
TEST(Bullshark, LogsAgreeAndGrowUnderRandomDelaysAndCrashedLeaders) {
  std::size_t indirect = 0;
  std::size_t skipped_with_no_crash = 0;
  for (std::uint32_t seed = 1; seed <= 120; ++seed) {
    SCOPED_TRACE(seed);
    Scenario scenario{.protocol = Protocol::chain, .nodes = 4, .seed = seed, .delta = 30};
    scenario.after_gst.emplace();
    if (seed % 3 == 0) {
      scenario.nodes = 4 + seed / 12 % 4;
      scenario.faulty = {{.node = 1}};
      if (scenario.nodes == 7) scenario.faulty.push_back({.node = 2});
    }
    if (seed > 24) scenario.after_gst->links = lopsided_links(scenario);
    Evidence evidence(scenario);
    BullsharkJudge judge(evidence);
    simulate(evidence, {&judge}, bullshark_nodes(forms.at(seed % 2), seed % 4 < 2 ? 0 : 6));
    ASSERT_FALSE(judge.verdict.violation) << judge.verdict.violation->cause;
    ASSERT_TRUE(judge.verdict.premise_held.has(Property::prefix_consistency));
    ASSERT_TRUE(judge.finished());
    for (View round = 1; round <= 10; ++round) {
      ASSERT_EQ(judge.committed_of_round(round), evidence.correct().count()) << "round " << round;
    }
    indirect += judge.indirect;
    if (scenario.faulty.empty()) skipped_with_no_crash += judge.skipped;
  }
  EXPECT_GT(indirect, 0);
  EXPECT_GT(skipped_with_no_crash, 0);
}

}  // namespace
}  // namespace bbca::check
