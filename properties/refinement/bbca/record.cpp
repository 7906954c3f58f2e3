// Usage: record_bbca FORM SEED CASES [NODES]
//
// Runs the checker's random scenarios, with observed nodes as the correct ones, and prints one line
// of JSON for each BBCA instance in them: who took part, and every step of a correct node.
#include <fmt/ranges.h>

#include <iostream>
#include <stdexcept>

#include "generators/generate.hpp"
#include "observed_node.hpp"
#include "simulator/simulator.hpp"

namespace bbca::refinement {
namespace {

using check::Scenario;

struct Trace {
  std::vector<std::string> steps;
  std::set<std::string> invalid;  // The values that P refused.
};

class RecordedProcess final : public check::Process {
 public:
  RecordedProcess(Form form, const Scenario& scenario, const Identity& identity,
                  std::vector<Trace>& traces)
      : self_(identity.self()), traces_(traces) {
    for (View instance = 1; instance <= traces.size(); ++instance) {
      instances_.emplace_back(form, identity, scenario.bid(instance), check::is_valid_value);
    }
  }

  Effects step(Ticks /*now*/, const check::Input& input) override {
    Effects out;
    if (const auto* call = std::get_if<check::inputs::Broadcast>(&input)) {
      const std::size_t i = call->bid.view - 1;
      out = instances_.at(i).broadcast(call->value);
      note(i, self_, {"broadcast", call->value});
    } else if (const auto* probe = std::get_if<check::inputs::Probe>(&input)) {
      const std::size_t i = probe->bid.view - 1;
      out = instances_.at(i).probe();
      note(i, self_, {"probe", {}});
    } else if (const auto* receive = std::get_if<check::inputs::Receive>(&input)) {
      // Every instance is offered the message, and all but its own must ignore it.
      for (std::size_t i = 0; i < instances_.size(); ++i) {
        const Effects more = instances_[i].receive(receive->from, *receive->message);
        out.insert(out.end(), more.begin(), more.end());
        note(i, receive->from, instances_[i].label(receive->from, *receive->message));
      }
    }
    return out;
  }

 private:
  void note(std::size_t i, NodeId from, const ObservedNode::Label& input) {
    const std::string value = name_of(input.value);
    if (!check::is_valid_value(input.value)) traces_[i].invalid.insert(value);
    traces_[i].steps.push_back(
        fmt::format(R"({{"node": {}, "input": ["{}", {}, "{}"], "after": {}}})", self_, input.kind,
                    from, value, instances_[i].report()));
  }

  NodeId self_;
  std::vector<Trace>& traces_;
  std::vector<ObservedNode> instances_;
};

// A node that throws must not pass for a short run.
class CrashAlarm final : public check::Observer {
 public:
  void on_step(const check::Step& /*step*/) override {}
  void on_crash(const check::Step& step, const std::string& cause) override {
    throw std::runtime_error(
        fmt::format("n{} threw in step {}: {}", step.node, step.number, cause));
  }
};

void record(Form form, const Scenario& scenario) {
  std::vector<Trace> traces(scenario.senders.size());
  check::Evidence evidence(scenario);
  CrashAlarm alarm;
  check::simulate(evidence, {&alarm}, [&](const Scenario&, NodeId node) {
    return std::make_unique<RecordedProcess>(form, scenario, evidence.keys().members[node], traces);
  });

  std::vector<NodeId> faulty;
  faulty.reserve(scenario.faulty.size());
  for (const check::FaultyNode& each : scenario.faulty) faulty.push_back(each.node);
  for (std::size_t i = 0; i < traces.size(); ++i) {
    fmt::print(R"({{"nodes": {}, "faulty": {}, "sender": {}, "invalid": [{:?}], "steps": [{}]}})"
               "\n",
               scenario.nodes, faulty, scenario.senders[i], fmt::join(traces[i].invalid, ","),
               fmt::join(traces[i].steps, ","));
  }
}

}  // namespace
}  // namespace bbca::refinement

int main(int argc, char** argv) try {
  using namespace bbca;
  const std::vector<std::string> args(argv + 1, argv + argc);
  if (args.size() != 3 && args.size() != 4) {
    throw std::invalid_argument("usage: record_bbca FORM SEED CASES [NODES]");
  }
  const refinement::Form form = refinement::form_named(args[0]);
  check::Shape shape;
  if (form == refinement::Form::linear) shape.protocol = check::Protocol::linear;
  if (args.size() == 4) shape.nodes = static_cast<std::uint32_t>(std::stoul(args[3]));
  const auto cases = static_cast<std::uint32_t>(std::stoul(args[2]));
  check::search(shape, std::stoull(args[1]), cases, [&](const check::Scenario& scenario) {
    refinement::record(form, scenario);
    return check::Verdict{};
  });
} catch (const std::exception& error) {
  std::cerr << "record_bbca: " << error.what() << '\n';
  return 2;
}
