// Many cases of one protocol. They come in batches, each with a seed of its own, and are counted in
// the order of the batches, so the result does not depend on who ran which.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "generators/generate.hpp"
#include "scenario/errors.hpp"

namespace bbca::check {

struct Tally {
  std::uint64_t cases = 0;
  std::uint64_t deliveries = 0;
  std::uint64_t views = 0;
  std::array<std::uint64_t, count_of<Property>> premise_held{};
  std::array<std::uint64_t, count_of<Situation>> reached{};

  void add(const Verdict& verdict);
  Tally& operator+=(const Tally& other);
  bool operator==(const Tally&) const = default;
};

struct Campaign {
  Shape shape;
  std::uint64_t seed = 0;
  std::uint64_t cases = 0;  // Of all shards together.
  std::uint32_t jobs = 1;
  std::uint32_t shard = 0;  // From 0.
  std::uint32_t shards = 1;
  std::optional<double> seconds;  // Stops after the case in which this runs out.
  std::uint64_t shrink_budget = 30'000;
  // Called once in each process that runs cases. If empty, the library is tried.
  std::function<Trial()> make_trial;
  std::function<void(const Tally&)> on_progress;
};

struct CampaignResult {
  Tally tally;  // Up to and including the case that failed.
  std::optional<Finding> finding;
  double seconds = 0;
};

// A case failed, and did not fail in the same way when it was run again.
class NotRepeatable : public CannotRun {
 public:
  using CannotRun::CannotRun;
};

CampaignResult run_campaign(const Campaign& campaign);

// From now on SIGINT and SIGTERM end a campaign after the current case, with its result so far.
void stop_on_interrupt();
bool interrupted();
void forget_interrupt();

}  // namespace bbca::check
