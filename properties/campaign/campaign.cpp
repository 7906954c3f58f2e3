#include "campaign/campaign.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>

#include "campaign/workers.hpp"
#include "oracles/judge.hpp"
#include "scenario/errors.hpp"
#include "scenario/mix.hpp"

namespace bbca::check {
namespace {

constexpr std::uint64_t batch_size = 20;

volatile std::sig_atomic_t stop_requested = 0;

Trial trial_of(const Campaign& campaign) {
  if (campaign.make_trial) return campaign.make_trial();
  return [](const Scenario& scenario) { return judge(scenario); };
}

std::uint64_t batch_count(const Campaign& campaign) {
  const std::uint64_t all =
      campaign.cases / batch_size + (campaign.cases % batch_size == 0 ? 0 : 1);
  return (all + campaign.shards - 1 - campaign.shard) / campaign.shards;
}

// The `position`th batch of this shard.
std::optional<Finding> run_batch(const Campaign& campaign, std::uint64_t position,
                                 const Trial& trial, std::uint64_t shrink_budget, Tally& tally,
                                 const std::function<bool()>& out_of_time) {
  const std::uint64_t batch = position * campaign.shards + campaign.shard;
  const std::uint64_t seed =
      mix(mix(mix(campaign.seed) + index_of(campaign.shape.protocol)) + batch);
  const auto cases =
      static_cast<std::uint32_t>(std::min(batch_size, campaign.cases - batch * batch_size));
  bool shrinking = false;
  const auto counted = [&](const Scenario& scenario) {
    if (interrupted() || (!shrinking && out_of_time())) return Verdict{};
    Verdict verdict;
    try {
      verdict = trial(scenario);
    } catch (const CannotRun&) {
      if (!interrupted()) throw;
      return Verdict{};  // A slow node has given up in the middle of the case.
    }
    if (!shrinking) tally.add(verdict);
    shrinking = shrinking || verdict.violation;
    return verdict;
  };
  return search(campaign.shape, seed, cases, counted, shrink_budget);
}

}  // namespace

void Tally::add(const Verdict& verdict) {
  ++cases;
  deliveries += verdict.deliveries;
  views += verdict.views;
  for (std::size_t i = 0; i < premise_held.size(); ++i)
    premise_held[i] += verdict.premise_held[i] ? 1U : 0U;
  for (std::size_t i = 0; i < reached.size(); ++i) reached[i] += verdict.reached[i] ? 1U : 0U;
}

Tally& Tally::operator+=(const Tally& other) {
  cases += other.cases;
  deliveries += other.deliveries;
  views += other.views;
  for (std::size_t i = 0; i < premise_held.size(); ++i) premise_held[i] += other.premise_held[i];
  for (std::size_t i = 0; i < reached.size(); ++i) reached[i] += other.reached[i];
  return *this;
}

CampaignResult run_campaign(const Campaign& campaign) {
  const auto start = std::chrono::steady_clock::now();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  const auto out_of_time = [&] { return campaign.seconds && elapsed() >= *campaign.seconds; };
  const std::uint64_t batches = batch_count(campaign);
  const auto jobs = static_cast<std::uint32_t>(std::min<std::uint64_t>(campaign.jobs, batches));

  // A worker only reports that a batch failed. This process then runs it again, and shrinks.
  std::optional<Workers> workers;
  if (jobs > 1) {
    workers.emplace(jobs, [&](std::uint32_t job, const Workers::Report& report) {
      const Trial trial = trial_of(campaign);
      for (std::uint64_t position = job; position < batches && !interrupted(); position += jobs) {
        Tally tally;
        if (run_batch(campaign, position, trial, 0, tally, out_of_time) || !report(tally)) return;
      }
    });
  }
  CampaignResult result;
  Trial trial;
  for (std::uint64_t position = 0; position < batches && !result.finding; ++position) {
    if (interrupted() || out_of_time()) break;
    if (const auto tally = workers ? workers->next(position % jobs) : std::nullopt) {
      result.tally += *tally;
    } else {
      const bool failed_before = workers.has_value();
      workers.reset();
      if (!trial) trial = trial_of(campaign);
      result.finding = run_batch(campaign, position, trial, campaign.shrink_budget, result.tally,
                                 [&] { return !failed_before && out_of_time(); });
      if (failed_before && !result.finding && !interrupted()) {
        throw NotRepeatable(
            "a case failed, or its process was killed, but it passed when run again: "
            "the nodes behave differently on replay");
      }
    }
    if (campaign.on_progress) campaign.on_progress(result.tally);
  }
  workers.reset();
  result.seconds = elapsed();
  return result;
}

void stop_on_interrupt() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { stop_requested = 1; });
}

bool interrupted() { return stop_requested != 0; }
void forget_interrupt() { stop_requested = 0; }

}  // namespace bbca::check
