// A million hostile messages of each kind, under a cap on memory, must leave the chain committing.
#include <gtest/gtest.h>
#include <sys/resource.h>

#include <cstdlib>
#include <functional>
#include <iostream>

#include "oracles/judge.hpp"
#include "scenario/mix.hpp"

namespace bbca::check {
namespace {

// The sanitizers reserve terabytes of addresses and are slow, so they get no cap and a short flood.
#ifdef NDEBUG
constexpr bool full_size = true;
#else
constexpr bool full_size = false;
#endif
constexpr std::uint64_t flood_size = full_size ? 1'000'000 : 3'000;
constexpr NodeId victim = 0;
constexpr NodeId flooder = 3;

// The `i`th message, given the last block that the victim delivered.
using Flood = std::function<Message(std::uint64_t i, const Block& latest)>;

const Identity& flooder_key() { return keys_for(Signatures::ideal, 4).members[flooder]; }

Digest junk(std::uint64_t i) {
  Digest digest{};
  for (std::size_t byte = 0; byte < 8; ++byte)
    digest[byte] = static_cast<std::uint8_t>(mix(i + 1) >> (8 * byte));
  return digest;
}

Message vote(std::uint64_t i, View view) {
  const auto kind = i % 2 == 0 ? Vote::Kind::echo : Vote::Kind::ready;
  return make_vote(flooder_key(), kind, {static_cast<NodeId>(view % 4), view}, as_value(junk(i)));
}

Message data_block(std::uint64_t i, std::uint64_t sequence, std::vector<Digest> references) {
  return Announcement{
      std::make_shared<const Block>(BlockContent{.author = flooder,
                                                 .view = 1 + i % 1000,
                                                 .sequence = sequence,
                                                 .references = std::move(references),
                                                 .payload = as_value(junk(i))},
                                    flooder_key())};
}

// Takes a hundredth of the flood after each of its first real steps, so that it spans several
// views. What the flood makes it send back to the flooder is thrown away.
class Flooded final : public Process {
 public:
  Flooded(std::unique_ptr<Process> node, const Flood& flood, std::uint64_t& sent)
      : node_(std::move(node)), flood_(flood), sent_(sent) {}

  Effects step(Ticks now, const Input& input) override {
    Effects effects = node_->step(now, input);
    for (const Effect& effect : effects) {
      if (const auto* deliver = std::get_if<Deliver>(&effect)) latest_ = deliver->block;
    }
    for (std::uint64_t i = 0; latest_ && i < flood_size / 100 && sent_ < flood_size; ++i) {
      const auto message = std::make_shared<const Message>(flood_(sent_++, *latest_));
      for (Effect& effect : node_->step(now, inputs::Receive{flooder, message})) {
        const auto* send = std::get_if<Send>(&effect);
        if (send != nullptr && send->to != flooder) effects.push_back(std::move(effect));
      }
    }
    return effects;
  }

 private:
  std::unique_ptr<Process> node_;
  const Flood& flood_;
  std::uint64_t& sent_;
  BlockPtr latest_;
};

[[noreturn]] void run_capped(Protocol protocol, rlim_t mebibytes, const Flood& flood) {
  const rlimit cap{mebibytes << 20U, mebibytes << 20U};
  if (full_size && setrlimit(RLIMIT_DATA, &cap) != 0) std::abort();
  // The flooder's first block is the one that others reference, and the oracles have seen it.
  const Scenario scenario{.protocol = protocol,
                          .seed = 1,
                          .faulty = {{flooder}},
                          .schedule = {moves::Attack{.send = Forgery::siblings}},
                          .after_gst = AfterGst{.views = 30}};
  std::uint64_t sent = 0;
  const Verdict verdict =
      judge(scenario, [&](const Scenario&, NodeId node) -> std::unique_ptr<Process> {
        if (node != victim) return nullptr;
        const Identity& identity = keys_for(Signatures::ideal, 4).members[node];
        return std::make_unique<Flooded>(reference_process(scenario, identity), flood, sent);
      });
  if (verdict.violation) std::cerr << verdict.violation->cause << '\n';
  std::_Exit(!verdict.violation && verdict.views >= 30 && sent == flood_size ? 0 : 1);
}

void expect_commits(rlim_t mebibytes, const Flood& flood, Protocol protocol = Protocol::chain) {
  EXPECT_EXIT(run_capped(protocol, mebibytes, flood), testing::ExitedWithCode(0), "");
}

// Less than 20 bytes for each message.
constexpr rlim_t tight = 16;

TEST(FloodDeathTest, VotesInFutureViews) {
  expect_commits(tight, [](std::uint64_t i, const Block&) { return vote(i, 100 + i); });
}

TEST(FloodDeathTest, EquivocatingVotes) {
  expect_commits(tight,
                 [](std::uint64_t i, const Block& latest) { return vote(i, latest.view + 1); });
}

TEST(FloodDeathTest, OrphanBlocks) {
  expect_commits(tight,
                 [](std::uint64_t i, const Block&) { return data_block(i, 2 + i, {junk(i)}); });
}

TEST(FloodDeathTest, FetchRequests) {
  expect_commits(tight, [](std::uint64_t i, const Block& latest) {
    return FetchRequest{i % 2 == 0 ? latest.digest() : junk(i)};
  });
}

TEST(FloodDeathTest, WishesAndNewViewsOfTheSimplifiedChain) {
  const Flood flood = [](std::uint64_t i, const Block&) {
    return i % 2 == 0 ? Message(Wish{Wish::Reason::timeout, i})
                      : Message(NewView{4 * i + 3, nullptr});
  };
  expect_commits(tight, flood, Protocol::chain_direct);
}

// These are valid, so each is delivered and stays: this is the one way to make a node grow.
TEST(FloodDeathTest, EquivocatingBlocksCostOnlyTheirPlaceInTheDag) {
  expect_commits(768, [](std::uint64_t i, const Block&) { return data_block(i, 1, {}); });
}

}  // namespace
}  // namespace bbca::check
