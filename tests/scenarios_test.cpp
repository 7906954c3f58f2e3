// The files in scenarios/. Each has its transcript beside it, which `./run transcripts` writes, and
// a test here that what its `about` promises really happens.
#include <fnmatch.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "oracles/judge.hpp"
#include "report/transcript.hpp"
#include "scenario/file.hpp"

namespace bbca::check {
namespace {

const std::filesystem::path folder = BBCA_SOURCE_DIR "/tests/scenarios";

Scenario load(const std::string& name) { return load_scenario(folder / (name + ".json")); }

// A run that violates nothing. Its steps are matched, in words, against shell patterns.
class Story {
 public:
  explicit Story(const char* name) : Story(load(name)) {}
  explicit Story(const Scenario& scenario) {
    const Trace trace = record_trace(scenario);
    if (const auto& violation = trace.verdict.violation) {
      ADD_FAILURE() << "violated " << name_of(violation->property) << ": " << violation->cause;
    }
    for (const Step& step : trace.steps) steps_.push_back(describe_step(scenario, step));
  }

  std::size_t count(const std::string& pattern) const {
    std::size_t found = 0;
    for (const std::string& step : steps_) found += matches(step, pattern) ? 1U : 0U;
    return found;
  }

  // Steps like these occur in this order, with any others between them.
  testing::AssertionResult has(const std::vector<std::string>& patterns) const {
    auto next = patterns.begin();
    for (const std::string& step : steps_) {
      if (matches(step, *next)) ++next;
      if (next == patterns.end()) return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "no step like '" << *next << "' in its place";
  }

  // The name of the first backbone block in the first step like this, such as "B1.e402".
  std::string block_in(const std::string& pattern) const {
    for (const std::string& step : steps_) {
      if (matches(step, pattern)) return step.substr(step.find('B'), 7);
    }
    ADD_FAILURE() << "no step like '" << pattern << "'";
    return "";
  }

 private:
  static bool matches(const std::string& step, const std::string& pattern) {
    return fnmatch(pattern.c_str(), step.c_str(), 0) == 0;
  }

  std::vector<std::string> steps_;
};

std::vector<std::filesystem::path> files(const char* extension) {
  std::vector<std::filesystem::path> found;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == extension) found.push_back(entry.path());
  }
  EXPECT_FALSE(found.empty());
  return found;
}

TEST(Scenarios, EachSaysWhatItIsAboutAndHasACurrentTranscript) {
  EXPECT_EQ(files(".txt").size(), files(".json").size());
  for (auto path : files(".json")) {
    const Scenario scenario = load_scenario(path);
    EXPECT_FALSE(scenario.about.empty()) << path;
    std::ostringstream expected;
    expected << std::ifstream(path.replace_extension(".txt")).rdbuf();
    EXPECT_TRUE(transcript(record_trace(scenario)) == expected.str())
        << path << " differs: run ./run transcripts, and read the difference";
  }
}

TEST(Scenarios, NoneHarmsAnotherVariantOfItsProtocol) {
  for (const auto& path : files(".json")) {
    for (std::size_t i = 0; i < count_of<Protocol>; ++i) {
      Scenario scenario = load_scenario(path);
      if (traits(static_cast<Protocol>(i)).is_chain != scenario.is_chain()) continue;
      scenario.protocol = static_cast<Protocol>(i);
      const auto violation = judge(scenario).violation;
      EXPECT_FALSE(violation) << path << ", " << names_of<Protocol>[i] << ": " << violation->cause;
    }
  }
}

TEST(Fault, ASenderThatSplitsFiveOrSixNodesGetsAtMostOneValueCompleted) {
  const Story five("split-5");
  EXPECT_EQ(five.count("n1 receives ECHO(a)*"), 3U);
  EXPECT_EQ(five.count("n4 receives ECHO(b)*"), 3U);
  EXPECT_EQ(five.count("*sends READY*"), 0U);
  const Story six("split-6");
  EXPECT_EQ(six.count("n5 receives ECHO(b)*"), 3U);
  EXPECT_EQ(six.count("*completes a"), 3U);
  EXPECT_EQ(six.count("*sends READY(b)"), 0U);
}

TEST(Fault, VotesThatArriveTwiceCompleteOnce) {
  const Story story("duplicate-votes");
  EXPECT_EQ(story.count("* receives ECHO*"), 2U * 4 * 4);
  EXPECT_EQ(story.count("* receives READY*"), 2U * 4 * 4);
  EXPECT_EQ(story.count("* from n2: sends READY(a)"), 4U);
  EXPECT_EQ(story.count("* from n2: completes a"), 4U);
  EXPECT_EQ(story.count("*sends READY*") + story.count("*completes*"), 8U);
}

TEST(Fault, TheLastEchoAfterNoadoptBringsNoReady) {
  const Story story("echo-after-noadopt");
  EXPECT_TRUE(story.has({"n3 receives ECHO*", "n3 receives ECHO*", "n3 probes: noadopt",
                         "n3 receives ECHO*", "n3 *completes a"}));
  EXPECT_EQ(story.count("n3 *sends READY*"), 0U);
}

TEST(Fault, ABlockThatOneNodeCompletedIsKeptByLaterCommits) {
  const Story story("lone-completion");
  const std::string block = story.block_in("n0 *completes B1.*");
  EXPECT_EQ(story.count("*completes B1.*"), 1U);
  EXPECT_TRUE(story.has({"n1 times out in view 1*", "n3 times out in view 1*noadopt*",
                         "n3 receives INIT(B2.*refuses*"}));
  EXPECT_EQ(story.count("n[13] *completes B3.*commits " + block + ", commits B3.*"), 2U);
}

TEST(Fault, AProposalJustBeforeItsViewIsEchoed) {
  EXPECT_TRUE(
      Story("early-proposal")
          .has({"n0 receives INIT(B2.*", "n0 *enters view 2*sends ECHO(B2.*", "n0 *commits B2.*"}));
}

TEST(Fault, AReadyQuorumDuringTheNextViewCommitsOnce) {
  const Story story("late-ready-quorum");
  EXPECT_TRUE(story.has({"n0 times out*enters view 2", "n0 receives READY(B1.*commits B1.*",
                         "n0 receives complete(1)*"}));
  EXPECT_EQ(story.count("n0 *commits*"), 1U);
  EXPECT_EQ(story.count("n0 *enters view 2*"), 1U);
}

TEST(Fault, AFloodPushesOutOnlyItsSendersMessages) {
  const Story story("flood");
  EXPECT_EQ(story.count("n0 receives ECHO*evicts a message of n3"), 8U - 4);
  EXPECT_EQ(story.count("n0 receives data*evicts a message of n3"), 4U - 2);
  EXPECT_TRUE(story.has({"n0 receives ECHO(B1.* from n2", "n0 *evicts*", "n0 receives INIT(B1.*"}));
  EXPECT_EQ(story.count("*completes B1.*"), 3U);
}

TEST(Fault, ANodeWithOneOfTwoProposalsFetchesAndCommitsTheCertifiedOne) {
  const Story story("other-proposal");
  const std::string other = story.block_in("n3 *completes B1.*");
  EXPECT_NE(story.block_in("n0 *sends ECHO(B1.*"), other);
  EXPECT_TRUE(story.has({"n0 receives complete(1)*sends FETCH*",
                         "n0 receives REPLY(" + other + ")*commits " + other + "*"}));
}

TEST(Fault, AfterAnIgnoredOrGarbledFetchTheBlockComesFromACorrectNode) {
  const std::vector<std::string> course = {"n0 *sends FETCH* to n3", "n0 *sends FETCH* to n1",
                                           "n0 *from n1: delivers data/n3*delivers data/n1*"};
  const Story ignored("fetch-ignored");
  EXPECT_TRUE(ignored.has(course));
  EXPECT_EQ(ignored.count("*REPLY* from faulty n3*"), 0U);
  const Story garbled("fetch-garbled");
  EXPECT_TRUE(garbled.has(course));
  EXPECT_TRUE(garbled.has({"n0 receives REPLY*refuses (missing-ancestor)",
                           "n0 receives REPLY*refuses (bad-signature)"}));
}

TEST(Fault, ANodeThatLagsBeyondItsQuotasCatchesUpFromABacklogInAnyOrder) {
  Scenario scenario = load("long-lag");
  for (scenario.seed = 0; scenario.seed < 12; ++scenario.seed) {
    SCOPED_TRACE(scenario.seed);
    scenario.held_blocks = scenario.seed % 3;
    std::get<moves::Deliver>(scenario.schedule.back()).order = scenario.seed < 3 ? Order::newest
                                                               : scenario.seed < 6
                                                                   ? Order::oldest
                                                                   : Order::shuffled;
    const Story story(scenario);
    EXPECT_TRUE(story.has({"n1 *enters view 6*", "n0 *commits B1.*"}));
    EXPECT_TRUE(scenario.seed >= 3 || story.count("n0 *evicts*") > 0);
    EXPECT_EQ(story.count("*commits B8.*"), 3U);
    EXPECT_EQ(story.count("*data/*"), 0U);
  }
}

// With `count` blocks from the faulty node.
Story enlarged(const char* name, std::uint32_t count) {
  Scenario scenario = load(name);
  std::get<moves::Attack>(scenario.schedule.front()).count = count;
  return Story(scenario);
}

TEST(Fault, ALongChainForTheNextLeaderDoesNotSpoilItsView) {
  for (const std::uint32_t length : {12U, 1000U}) {
    const Story story = enlarged("long-chain", length);
    EXPECT_EQ(story.count("n1 receives REPLY(data/n0*from n2*"), length);
    EXPECT_EQ(story.count("*completes B2.*"), 3U);
    EXPECT_EQ(story.count("*times out*"), 0U);
  }
}

TEST(Fault, ThousandsOfSiblingsForTheNextLeaderDoNotSpoilItsView) {
  for (const std::uint32_t siblings : {12U, 2000U}) {
    const Story story = enlarged("siblings", siblings);
    EXPECT_EQ(story.count("n2 receives data/n0*"), siblings);
    EXPECT_EQ(story.count("n1 receives REPLY(data/n0*"), 1U);
    EXPECT_EQ(story.count("*completes B2.*"), 3U);
    EXPECT_EQ(story.count("*times out*"), 0U);
  }
}

TEST(Fault, ALaggingNodeSendsItsOwnNoadoptBeforeItFollowsAQuorum) {
  const Story story("later-noadopt-quorum");
  EXPECT_EQ(story.count("n0 *enters view 2*"), 0U);
  EXPECT_EQ(story.count("n0 *sends noadopt(2)/n0*enters view 3*"), 1U);
  EXPECT_EQ(story.count("n[3-6] *noadopt(2)/n[12]* from faulty*"), 0U);
  EXPECT_EQ(story.count("*commits B3.*"), 5U);
}

TEST(Fault, ANodeRushedIntoACommitStillSendsReady) {
  const Story story("rushed-complete");
  EXPECT_TRUE(story.has({"n3 receives adopt(1)/n0*enters view 2",
                         "n3 receives complete(1)/n0*commits B1.*", "n3 *sends READY(B1.*"}));
  EXPECT_EQ(story.count("n[12] receives READY(B1.* from n3: completes B1.*commits B1.*"), 2U);
}

TEST(Fault, ReplayedMessagesLeaveTheLogAlone) {
  const Story story("replayed-blocks");
  EXPECT_TRUE(story.has({"n1 *commits B1.*", "n1 receives INIT(B1.* from faulty n0*"}));
  EXPECT_EQ(story.count("n1 *commits*"), 1U);
}

TEST(Fault, CommitsResumeAfterTwoSilentLeaders) {
  const Story story("two-silent-leaders");
  EXPECT_EQ(story.count("*times out in view [12]:*"), 10U);
  EXPECT_EQ(story.count("*commits B[12].*"), 0U);
  EXPECT_EQ(story.count("*commits B3.*"), 5U);
}

TEST(Fault, CommitsResumeWithFNodesDownAndOneTwoViewsAhead) {
  const Story story("two-views-ahead");
  EXPECT_TRUE(story.has({"n1 *enters view 3", "n0 *enters view 2"}));
  EXPECT_TRUE(story.has({"n1 *enters view 3", "n2 *enters view 3"}));
  EXPECT_EQ(story.count("*(B[34].* from faulty*"), 0U);
  EXPECT_EQ(story.count("*commits B4.*"), 5U);
}

TEST(Stall, NoadoptsForALaterViewCountAtOnce) {
  const Story story("noadopts-for-later-views");
  EXPECT_TRUE(story.has({"n6 *enters view 3", "n0 *probes view 2*", "n0 *enters view 2"}));
  EXPECT_EQ(story.count("n[03] times out*"), 0U);
  EXPECT_EQ(story.count("*commits B3.*"), 5U);
}

TEST(Stall, AViewLeftOnARushedCertificateStillCompletes) {
  const Story story("rushed-adopt");
  EXPECT_TRUE(story.has({"n3 receives adopt(1)/n0*enters view 2", "n3 *sends READY(B1.*"}));
  EXPECT_EQ(story.count("*completes B[123].*"), 9U);
}

TEST(Scenarios, EnteringAViewCanTakeNearlyTwoDelta) {  // E16
  std::map<NodeId, Ticks> entered;
  for (const Step& step : record_trace(load("entering-takes-two-delta")).steps) {
    for (const Effect& effect : step.effects) {
      const auto* timer = std::get_if<SetTimer>(&effect);
      if (timer != nullptr && timer->view == 2) entered[step.node] = step.time;
    }
  }
  EXPECT_EQ(entered, (std::map<NodeId, Ticks>{{0, 1}, {1, 20}, {2, 10}}));
}

TEST(Stall, EveryUndeliverableBlockIsAskedFor) {
  const Story story("two-hidden-parents");
  EXPECT_TRUE(story.has({"n1 receives data/n2*sends FETCH*", "n1 receives INIT(B2.*sends FETCH*",
                         "n1 receives REPLY*"}));
  EXPECT_EQ(story.count("*completes B2.*"), 3U);
}

}  // namespace
}  // namespace bbca::check
