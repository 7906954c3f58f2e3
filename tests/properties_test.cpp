// The properties of `bbca check`, on a few seeded cases, and the checker's own workings.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "campaign/campaign.hpp"
#include "oracles/judge.hpp"
#include "report/transcript.hpp"
#include "scenario/errors.hpp"
#include "scenario/file.hpp"

namespace bbca::check {
namespace {

#ifdef NDEBUG
constexpr std::uint32_t chain_cases = 100;
#else
constexpr std::uint32_t chain_cases = 12;  // Sanitizers without optimization are slower by far.
#endif

std::string told(const std::optional<Finding>& finding) {
  return finding ? format_scenario(finding->scenario) + finding->violation.cause : "";
}

class EachProtocol : public testing::TestWithParam<std::size_t> {
 protected:
  const Protocol protocol = static_cast<Protocol>(GetParam());
  const bool is_chain = traits(protocol).is_chain;
  const std::uint32_t cases = is_chain ? chain_cases : 25 * chain_cases;
};

INSTANTIATE_TEST_SUITE_P(Properties, EachProtocol,
                         testing::Range<std::size_t>(0, count_of<Protocol>), [](const auto& each) {
                           std::string name = names_of<Protocol>.at(each.param);
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST_P(EachProtocol, HoldsThemAllAndMeetsEveryPremise) {
  const CampaignResult result = run_campaign({.shape = {protocol}, .seed = 1, .cases = cases});
  ASSERT_EQ(told(result.finding), "");
  EXPECT_EQ(result.tally.cases, cases);
  for (std::size_t i = 0; i < count_of<Property>; ++i) {
    EXPECT_EQ(result.tally.premise_held[i] > 0, properties_of(protocol)[i])
        << names_of<Property>[i];
  }
}

TEST_P(EachProtocol, HoldsThemOnEd25519AndInCommitteesBelowFour) {
  for (const Shape& shape : {Shape{protocol, 4, 1, Signatures::ed25519}, Shape{protocol, 1},
                             Shape{protocol, 2}, Shape{protocol, 3}}) {
    const CampaignResult result = run_campaign({.shape = shape, .seed = 1, .cases = cases / 10});
    EXPECT_EQ(told(result.finding), "");
    EXPECT_GT(result.tally.deliveries, 0U);
  }
}

// The canary.
TEST_P(EachProtocol, DisagreesWithOneFaultyNodeTooMany) {
  const Shape shape{protocol, 4, 2, Signatures::ideal, SetOf<Property>::everything(), true};
  const auto found = run_campaign({.shape = shape, .seed = 1, .cases = 2000, .shrink_budget = 0});
  const auto shrunk = run_campaign({.shape = shape, .seed = 1, .cases = 2000, .shrink_budget = 60});
  ASSERT_TRUE(found.finding && shrunk.finding);
  const auto& [scenario, violation] = *shrunk.finding;
  EXPECT_EQ(violation.property, is_chain ? Property::prefix_consistency : Property::consistency);
  EXPECT_LE(violation.step, found.finding->violation.step);
  EXPECT_LT(format_scenario(scenario).size(), format_scenario(found.finding->scenario).size());
  EXPECT_EQ(judge(parse_scenario(format_scenario(scenario))).violation, violation);
}

TEST_P(EachProtocol, GeneratesScenariosThatSurviveTheirFile) {
  std::set<std::string> texts;
  search({protocol}, 2, cases / 10, [&](const Scenario& scenario) {
    const std::string text = format_scenario(scenario);
    const Scenario parsed = parse_scenario(text);
    EXPECT_EQ(format_scenario(parsed), text);
    EXPECT_TRUE(transcript(record_trace(parsed)) == transcript(record_trace(scenario))) << text;
    texts.insert(text);
    return Verdict{};
  });
  EXPECT_GT(texts.size(), cases / 20);
}

TEST(Campaign, GivesTheSameResultForAnyJobsAndForAllShardsTogether) {
  Campaign campaign{.shape = {Protocol::broadcast}, .seed = 7, .cases = 130};
  const Tally whole = run_campaign(campaign).tally;
  EXPECT_EQ(whole.cases, 130U);
  for (const std::uint32_t jobs : {2U, 3U, 16U}) {
    campaign.jobs = jobs;
    EXPECT_TRUE(run_campaign(campaign).tally == whole) << jobs << " jobs";
  }
  campaign.jobs = 2;
  for (const std::uint32_t shards : {3U, 9U}) {
    Tally sum;
    campaign.shards = shards;
    for (campaign.shard = 0; campaign.shard < shards; ++campaign.shard) {
      sum += run_campaign(campaign).tally;
    }
    EXPECT_TRUE(sum == whole) << shards << " shards";
  }
  EXPECT_FALSE(run_campaign({.shape = campaign.shape, .seed = 8, .cases = 130}).tally == whole);
}

TEST(Campaign, FindsTheSameFirstViolationForAnyJobs) {
  Campaign campaign{.shape = {Protocol::broadcast}, .seed = 7, .cases = 5000, .shrink_budget = 50};
  campaign.make_trial = [] {
    return [](const Scenario& scenario) {
      Verdict verdict;
      if (scenario.seed % 150 == 1) verdict.violation.emplace();
      return verdict;
    };
  };
  const CampaignResult alone = run_campaign(campaign);
  ASSERT_TRUE(alone.finding);
  EXPECT_GT(alone.tally.cases, 20U) << "the test needs a violation after the first batch";
  campaign.jobs = 3;
  const CampaignResult shared = run_campaign(campaign);
  EXPECT_EQ(told(shared.finding), told(alone.finding));
  EXPECT_EQ(shared.tally.cases, alone.tally.cases);
}

TEST(Campaign, PassesOnAnErrorInAWorker) {
  Campaign campaign{.cases = 100, .jobs = 2};
  campaign.make_trial = [] { return [](const Scenario&) -> Verdict { throw CannotRun("no"); }; };
  EXPECT_THROW(run_campaign(campaign), CannotRun);
}

// The oracles. Each test makes the library's nodes wrong in one way, and one oracle alone judges.

using Tamper = std::function<void(const Identity&, const Input&, Effects&)>;

class Tampered final : public Process {
 public:
  Tampered(const Scenario& scenario, NodeId node, Tamper tamper)
      : identity_(keys_for(scenario.signatures, scenario.nodes).members[node]),
        inner_(reference_process(scenario, identity_)),
        tamper_(std::move(tamper)) {}

  Effects step(Ticks now, const Input& input) override {
    Effects effects = inner_->step(now, input);
    tamper_(identity_, input, effects);
    return effects;
  }

 private:
  Identity identity_;
  std::unique_ptr<Process> inner_;
  Tamper tamper_;
};

const Scenario one_broadcast{.schedule = {moves::Broadcast{}}, .after_gst = AfterGst{}};
const Scenario busy_chain{.protocol = Protocol::chain,
                          .after_gst = AfterGst{.views = 5, .data_every = 3}};

// The cause that the oracle gives, if the nodes in `wrong` are tampered with.
std::string objection(Property property, Scenario scenario, NodeSet wrong, const Tamper& tamper) {
  scenario.properties = {property};
  EXPECT_FALSE(judge(scenario).violation);
  const auto nodes = [&](const Scenario& played, NodeId node) -> std::unique_ptr<Process> {
    return wrong[node] ? std::make_unique<Tampered>(played, node, tamper) : nullptr;
  };
  const auto violation = judge(scenario, nodes).violation;
  return violation && violation->property == property ? violation->cause : "none";
}

testing::AssertionResult says(const std::string& cause, const char* words) {
  return testing::AssertionResult(cause.find(words) != std::string::npos) << cause;
}

const NodeSet n2 = NodeSet().set(2);

template <typename Kind>
Tamper changing(const std::function<void(Kind&)>& change) {
  return [change](const Identity&, const Input&, Effects& effects) {
    for (Effect& effect : effects) {
      if (auto* each = std::get_if<Kind>(&effect)) change(*each);
    }
  };
}

template <typename Kind>
void hiding(const Identity&, const Input&, Effects& effects) {
  std::erase_if(effects, [](const Effect& effect) { return std::holds_alternative<Kind>(effect); });
}

template <typename Kind>
void repeating(const Identity&, const Input&, Effects& effects) {
  for (const Effect& effect : Effects(effects)) {
    if (std::holds_alternative<Kind>(effect)) effects.push_back(effect);
  }
}

template <typename Kind>
const Kind* received(const Input& input) {
  const auto* receive = std::get_if<inputs::Receive>(&input);
  return receive == nullptr ? nullptr : std::get_if<Kind>(receive->message.get());
}

const Tamper completing_b =
    changing<Complete>([](Complete& each) { each.certificate.value = letter(1); });
const Tamper committing_backwards = changing<Commit>(
    [](Commit& each) { std::reverse(each.blocks.begin(), each.blocks.end() - 1); });

TEST(Oracle, ValidityObjectsToANodeThatNeverCompletes) {
  EXPECT_TRUE(says(objection(Property::validity, one_broadcast, n2, hiding<Complete>), "n2 never"));
}

TEST(Oracle, ConsistencyObjectsToASecondValue) {
  EXPECT_TRUE(
      says(objection(Property::consistency, one_broadcast, n2, completing_b), "completed b"));
}

TEST(Oracle, CompleteAdoptObjectsToNoadoptsAfterAndBeforeACompletion) {
  const Tamper forgetting = changing<Probed>([](Probed& each) { each.adopted.reset(); });
  EXPECT_TRUE(says(objection(Property::complete_adopt, one_broadcast, all_nodes, forgetting),
                   "2 correct nodes said noadopt"));

  const auto unmoved = [](const Identity&, const Input& input, Effects& effects) {
    if (received<Init>(input) != nullptr) effects.emplace_back(Probed{{0, 1}, {}});
  };
  EXPECT_TRUE(says(objection(Property::complete_adopt, one_broadcast, first_nodes(2), unmoved),
                   "2 correct nodes said noadopt"));
}

TEST(Oracle, IntegrityObjectsToAnInventedValueASecondCompletionAndAShortCertificate) {
  const auto cause = [](const Tamper& tamper) {
    return objection(Property::integrity, one_broadcast, n2, tamper);
  };
  EXPECT_TRUE(says(cause(completing_b), "did not broadcast"));
  EXPECT_TRUE(says(cause(repeating<Complete>), "twice"));
  EXPECT_TRUE(says(cause(changing<Complete>([](auto& each) { each.certificate.votes.pop_back(); })),
                   "its certificate"));
}

TEST(Oracle, CertificatesObjectsToAReadyWithoutAnEchoQuorum) {
  const auto hasty = [](const Identity& identity, const Input& input, Effects& effects) {
    if (const auto* init = received<Init>(input)) {
      effects.emplace_back(
          Send{{}, make_vote(identity, Vote::Kind::ready, init->bid, init->value)});
    }
  };
  EXPECT_TRUE(
      says(objection(Property::certificates, one_broadcast, all_nodes, hasty), "no quorum"));
}

TEST(Oracle, PrefixConsistencyObjectsToAnotherOrder) {
  EXPECT_TRUE(
      says(objection(Property::prefix_consistency, busy_chain, n2, committing_backwards), "fork"));
}

TEST(Oracle, ChainGrowthObjectsToANodeThatNeverCommits) {
  EXPECT_TRUE(says(objection(Property::chain_growth, busy_chain, n2, hiding<Commit>),
                   "n2 has committed nothing"));
}

TEST(Oracle, CensorshipResistanceObjectsToABlockLeftOutOrNeverSent) {
  const Tamper censoring = changing<Commit>([](Commit& each) {
    std::erase_if(each.blocks, [](const BlockPtr& block) {
      return block->kind == Block::Kind::data && block->author == 2;
    });
  });
  EXPECT_TRUE(says(objection(Property::censorship_resistance, busy_chain, all_nodes, censoring),
                   "without it"));
  EXPECT_TRUE(says(objection(Property::censorship_resistance, busy_chain, n2, hiding<Send>),
                   "sent no block"));
}

TEST(Oracle, ViewSynchronizationObjectsToANodeLeftBehind) {
  const auto deaf = [](const Identity&, const Input& input, Effects& effects) {
    if (!std::holds_alternative<inputs::Start>(input)) effects.clear();
  };
  EXPECT_TRUE(says(objection(Property::view_synchronization, busy_chain, n2, deaf),
                   "n2 is still in view 1"));
}

TEST(Oracle, CausalOrderObjectsToAChildFirstAndToARepeat) {
  const Tamper losing_the_first = changing<Commit>([](Commit& each) {
    if (each.blocks.size() > 1) each.blocks.erase(each.blocks.begin());
  });
  EXPECT_TRUE(says(objection(Property::causal_order, busy_chain, all_nodes, losing_the_first),
                   "before its parent"));
  EXPECT_TRUE(says(objection(Property::causal_order, busy_chain, n2, repeating<Commit>), "twice"));
}

TEST(Oracle, LeaderCompletionObjectsToACommitWithoutCompletion) {
  EXPECT_TRUE(says(objection(Property::leader_completion, busy_chain, n2, hiding<Complete>),
                   "n2 has not completed"));
}

TEST(Oracle, BlockValidityObjectsToANodeThatDeliversAnything) {
  const auto trusting = [](const Identity&, const Input& input, Effects& effects) {
    if (const auto* message = received<Announcement>(input)) effects = {Deliver{message->block}};
  };
  for (const Flaw flaw : {Flaw::bad_signature, Flaw::wrong_view, Flaw::malformed}) {
    const Scenario scenario{.protocol = Protocol::chain,
                            .faulty = {{.node = 3}},
                            .schedule = {moves::Attack{.send = Forgery::noadopt, .flaw = flaw}}};
    EXPECT_TRUE(says(objection(Property::block_validity, scenario, n2, trusting), "n2 delivered"));
  }
}

TEST(Oracle, NoCrashObjectsToAnException) {
  const Tamper throwing = changing<Commit>([](Commit&) { throw std::runtime_error("oh dear"); });
  EXPECT_EQ(objection(Property::no_crash, busy_chain, n2, throwing), "n2 failed: oh dear");
}

}  // namespace
}  // namespace bbca::check
