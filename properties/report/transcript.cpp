#include "report/transcript.hpp"

#include <fmt/core.h>

#include "evidence/describe.hpp"
#include "oracles/judge.hpp"
#include "scenario/text.hpp"

namespace bbca::check {
namespace {

class Narrator {
 public:
  Narrator(const Scenario& scenario, const Step& step)
      : scenario_(scenario),
        step_(step),
        instances_(!scenario.is_chain() && scenario.senders.size() > 1) {}

  std::string operator()(const inputs::Start&) const { return "starts"; }
  std::string operator()(const inputs::Receive& receive) const {
    return fmt::format("receives {} from {}n{}", describe(*receive.message, instances_),
                       scenario_.faulty_nodes()[receive.from] ? "faulty " : "", receive.from);
  }
  std::string operator()(const inputs::Broadcast& call) const {
    return fmt::format("{} {}{}", step_.effects.empty() ? "refuses to broadcast" : "broadcasts",
                       describe_value(call.bid.view, call.value), instance(call.bid));
  }
  std::string operator()(const inputs::Probe& probe) const {
    return "probes" + instance(probe.bid);
  }
  std::string operator()(const inputs::Timeout& timeout) const {
    return fmt::format("times out in view {}", timeout.view);
  }
  std::string operator()(const inputs::Payload& payload) const {
    return fmt::format("{} payload {}", payload.queued ? "queues" : "is given",
                       printable(std::string(payload.bytes.begin(), payload.bytes.end())));
  }

  std::string operator()(const Send& send) const {
    return fmt::format("sends {}{}", describe(send.message, instances_),
                       send.to ? fmt::format(" to n{}", *send.to) : "");
  }
  std::string operator()(const Complete& complete) const {
    const Certificate& certificate = complete.certificate;
    return "completes " + describe_value(certificate.bid.view, certificate.value) +
           instance(certificate.bid);
  }
  std::string operator()(const Probed& probed) const {
    const std::string answer =
        probed.adopted ? "adopts " + describe_value(probed.bid.view, probed.adopted->value)
                       : "noadopt";
    return scenario_.is_chain() ? fmt::format("probes view {} ({})", probed.bid.view, answer)
                                : answer;
  }
  std::string operator()(const SetTimer& timer) const {
    const auto* timeout = std::get_if<inputs::Timeout>(&step_.input);
    if (timeout != nullptr && timeout->view == timer.view) return "waits longer";
    return fmt::format("enters view {}", timer.view);
  }
  // A block that is delivered as it arrives or is made goes without saying.
  std::string operator()(const Deliver& deliver) const {
    if (deliver.block->author == step_.node) return "";
    if (const auto* receive = std::get_if<inputs::Receive>(&step_.input)) {
      for (const BlockPtr* block : blocks_in(*receive->message)) {
        if (block != nullptr && (*block)->digest() == deliver.block->digest()) return "";
      }
    }
    return "delivers " + describe(*deliver.block);
  }
  std::string operator()(const Commit& commit) const {
    if (commit.blocks.empty()) return fmt::format("commits nothing for view {}", commit.view);
    const std::size_t others = commit.blocks.size() - 1;
    return fmt::format(
        "commits {}{}", describe(*commit.blocks.back()),
        others == 0 ? "" : fmt::format(" after {} other block{}", others, others == 1 ? "" : "s"));
  }
  std::string operator()(const Dropped& dropped) const {
    if (dropped.reason == Refusal::evicted)
      return fmt::format("evicts a message of n{}", dropped.from);
    return fmt::format("refuses ({})", name(dropped.reason));
  }

 private:
  std::string instance(InstanceId bid) const {
    return instances_ ? fmt::format(" in instance {}", bid.view) : "";
  }

  const Scenario& scenario_;
  const Step& step_;
  bool instances_;
};

}  // namespace

Trace record_trace(const Scenario& scenario, const ProcessFactory& correct) {
  Recorder recorder;
  Verdict verdict = judge(scenario, correct, &recorder);
  return {scenario, std::move(recorder.steps), std::move(verdict)};
}

std::string describe_setting(const Scenario& scenario) {
  const Thresholds size(scenario.nodes);
  std::string text =
      fmt::format("{}, n = {} (f = {}, quorum {}), faulty:", name_of(scenario.protocol), size.n,
                  size.f, size.q);
  for (const FaultyNode& faulty : scenario.faulty) text += fmt::format(" n{}", faulty.node);
  if (scenario.faulty.empty()) text += " none";
  if (!scenario.is_chain()) {
    text += ", sender:";
    for (const NodeId sender : scenario.senders) text += fmt::format(" n{}", sender);
  }
  return text + fmt::format(", {} signatures", name_of(scenario.signatures));
}

std::string describe_step(const Scenario& scenario, const Step& step) {
  const Narrator narrator(scenario, step);
  std::string text = fmt::format("n{} {}", step.node, std::visit(narrator, step.input));
  const char* separator = ": ";
  for (const Effect& effect : step.effects) {
    const std::string words = std::visit(narrator, effect);
    if (!words.empty()) text.append(std::exchange(separator, ", ")).append(words);
  }
  return text;
}

std::string transcript(const Trace& trace) {
  const Scenario& scenario = trace.scenario;
  std::string text = scenario.about.empty() ? "" : printable(scenario.about, 2000) + "\n";
  text += describe_setting(scenario) + "\n\n";
  bool after_gst = false;
  for (const Step& step : trace.steps) {
    if (step.after_gst && !std::exchange(after_gst, true)) {
      text += fmt::format("      GST: from here on a message takes at most Δ = {} ticks\n",
                          scenario.delta);
    }
    text +=
        fmt::format("{:4}. {}{}\n", step.number, after_gst ? fmt::format("[t={}] ", step.time) : "",
                    describe_step(scenario, step));
  }
  const auto& violation = trace.verdict.violation;
  if (!violation) return text + fmt::format("\nNo violation in {} steps.\n", trace.steps.size());
  return text + fmt::format("\nVIOLATED {} after {} step{}: {}\n", name_of(violation->property),
                            violation->step, violation->step == 1 ? "" : "s", violation->cause);
}

}  // namespace bbca::check
