#include "simulator/process.hpp"

#include <stdexcept>
#include <vector>

#include "bbca/bbca.hpp"
#include "bbca/linear_bbca.hpp"
#include "bbca/node.hpp"

namespace bbca::check {
namespace {

template <typename Instance>
class PrimitiveProcess final : public Process {
 public:
  PrimitiveProcess(const Scenario& scenario, const Identity& identity) {
    instances_.reserve(scenario.senders.size());
    for (View view = 1; view <= scenario.senders.size(); ++view) {
      instances_.emplace_back(identity, scenario.bid(view), is_valid_value);
    }
  }

  Effects step(Ticks, const Input& input) override {
    if (const auto* receive = std::get_if<inputs::Receive>(&input)) {
      // Every instance is offered every message, which tests that they keep to their own.
      Effects out = instances_.front().receive(receive->from, *receive->message);
      for (std::size_t i = 1; i < instances_.size(); ++i) {
        Effects more = instances_[i].receive(receive->from, *receive->message);
        if (is_anothers(out)) out.clear();
        if (!is_anothers(more)) out.insert(out.end(), more.begin(), more.end());
      }
      return out;
    }
    if (const auto* probe = std::get_if<inputs::Probe>(&input)) {
      return {Probed{probe->bid, instances_.at(probe->bid.view - 1).probe()}};
    }
    if (const auto* broadcast = std::get_if<inputs::Broadcast>(&input)) {
      Instance& instance = instances_.at(broadcast->bid.view - 1);
      try {
        return instance.broadcast(broadcast->value);
      } catch (const std::logic_error&) {
        return {};
      }
    }
    return {};
  }

 private:
  static bool is_anothers(const Effects& effects) {
    const auto* dropped = effects.size() == 1 ? std::get_if<Dropped>(&effects.front()) : nullptr;
    return dropped != nullptr && dropped->reason == Refusal::wrong_instance;
  }

  std::vector<Instance> instances_;
};

class ChainProcess final : public Process {
 public:
  ChainProcess(const Scenario& scenario, const Identity& identity)
      : node_(identity, {.delta = scenario.delta,
                         .broadcast = traits(scenario.protocol).form,
                         .leaders = scenario.leader_schedule(),
                         .held_blocks = scenario.held_blocks,
                         .new_view = traits(scenario.protocol).new_view}) {}

  Effects step(Ticks, const Input& input) override {
    if (const auto* receive = std::get_if<inputs::Receive>(&input)) {
      return node_.receive(receive->from, *receive->message);
    }
    if (const auto* timeout = std::get_if<inputs::Timeout>(&input)) {
      return node_.timeout(timeout->view);
    }
    if (const auto* payload = std::get_if<inputs::Payload>(&input)) {
      if (!payload->queued) return node_.send_data(payload->bytes);
      node_.queue_payload(payload->bytes);
    }
    return std::holds_alternative<inputs::Start>(input) ? node_.start() : Effects{};
  }

 private:
  Node node_;
};

}  // namespace

std::unique_ptr<Process> reference_process(const Scenario& scenario, const Identity& identity) {
  if (scenario.is_chain()) return std::make_unique<ChainProcess>(scenario, identity);
  if (traits(scenario.protocol).form == BroadcastForm::linear) {
    return std::make_unique<PrimitiveProcess<LinearBbca>>(scenario, identity);
  }
  return std::make_unique<PrimitiveProcess<Bbca>>(scenario, identity);
}

}  // namespace bbca::check
