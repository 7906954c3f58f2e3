#include "baselines/baselines.hpp"
#include "baselines/consistent_broadcast.hpp"

namespace bbca::check {
namespace {

class BestEffortNode final : public Process {
 public:
  Effects step(Ticks, const Input& input) override {
    if (const auto* broadcast = std::get_if<inputs::Broadcast>(&input)) {
      return {Send{std::nullopt, Init{broadcast->bid, broadcast->value}}};
    }
    const auto* receive = std::get_if<inputs::Receive>(&input);
    const auto* init = receive == nullptr ? nullptr : std::get_if<Init>(receive->message.get());
    if (init == nullptr || init->bid.sender != receive->from) return {};
    return {Complete{{.bid = init->bid, .value = init->value}}};
  }
};

class ConsistentNode final : public Process {
 public:
  ConsistentNode(const Identity& identity, InstanceId bid, BroadcastForm form)
      : instance_(identity, bid, form) {}

  Effects step(Ticks, const Input& input) override {
    if (const auto* broadcast = std::get_if<inputs::Broadcast>(&input)) {
      return instance_.broadcast(broadcast->value);
    }
    const auto* receive = std::get_if<inputs::Receive>(&input);
    return receive == nullptr ? Effects{} : instance_.receive(receive->from, *receive->message);
  }

 private:
  ConsistentBroadcast instance_;
};

}  // namespace

ProcessFactory best_effort_nodes() {
  return [](const Scenario&, NodeId) { return std::make_unique<BestEffortNode>(); };
}

ProcessFactory consistent_nodes(BroadcastForm form) {
  return [form](const Scenario& scenario, NodeId node) {
    const Identity& identity = keys_for(scenario.signatures, scenario.nodes).members[node];
    return std::make_unique<ConsistentNode>(identity, scenario.bid(1), form);
  };
}

}  // namespace bbca::check
