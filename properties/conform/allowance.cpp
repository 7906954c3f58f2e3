#include "conform/allowance.hpp"

#include <fmt/core.h>

#include "conform/child.hpp"
#include "oracles/judge.hpp"

namespace bbca::check {
namespace {

std::uint64_t cost(const Effect* effect, const Scenario& scenario) {
  const auto* send = std::get_if<Send>(effect);
  return send != nullptr && !send->to ? scenario.nodes : 1;
}

std::uint64_t cost_of_reference(Scenario scenario) {
  struct Counter final : Observer {
    explicit Counter(const Scenario& counted) : scenario(counted) {}
    void on_step(const Step& step) override {
      for (const Effect& effect : step.effects) total += cost(&effect, scenario);
    }
    const Scenario& scenario;
    std::uint64_t total = 0;
  };
  scenario.properties.reset();  // Or a violation would cut the run short.
  Counter counter(scenario);
  judge(scenario, {}, &counter);
  return counter.total;
}

}  // namespace

Allowance::Allowance(const Scenario& scenario)
    : scenario_(scenario), limit_(std::uint64_t{100} * scenario.nodes * scenario.nodes + 1000) {}

void Allowance::spend(const lines::Out& output, std::size_t bytes) {
  const bool is_done = std::holds_alternative<lines::Done>(output);
  spent_ += (is_done ? 0 : cost(std::get_if<Effect>(&output), scenario_)) + bytes / 4096;
  if (spent_ > limit_ && !reference_) {
    reference_ = cost_of_reference(scenario_);
    limit_ += 10 * *reference_;
  }
  if (spent_ <= limit_) return;
  throw Failure(fmt::format(
      "floods its output: its nodes have printed more than {} messages and other outputs in this "
      "run, where the reference needs {}",
      limit_, *reference_));
}

}  // namespace bbca::check
