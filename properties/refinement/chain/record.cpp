// Usage: record_chain PROTOCOL SEED CASES [NODES]
//
// Runs the checker's random scenarios and prints each as one TLA+ record. A step of a correct node
// can run several of Figure 6's handlers, so its effects are cut into events, one for each handler:
//
//     <<step, node, kind, view, detail, outcome>>
//
// ChainEvents.tla gives each kind its action. Only inputs and effects are read.
#include <fmt/ranges.h>
#include <map>

#include <algorithm>
#include <iostream>
#include <set>
#include <stdexcept>

#include "generators/generate.hpp"
#include "outcome.hpp"
#include "simulator/simulator.hpp"

namespace bbca::refinement {
namespace {

class EventRecorder final : public check::Observer {
 public:
  explicit EventRecorder(check::Evidence& evidence)
      : evidence_(evidence), outcomes_(evidence.scenario().nodes) {}

  const std::vector<std::string>& events() const { return events_; }

  void on_step(const check::Step& step) override {
    step_ = step.number;
    node_ = step.node;
    if (const auto* timeout = std::get_if<check::inputs::Timeout>(&step.input)) {
      begin({"timeout", timeout->view});
    } else {
      begin({std::holds_alternative<check::inputs::Start>(step.input) ? "start" : "other"});
    }
    for (const Effect& effect : step.effects) {
      std::visit([&](const auto& each) { cut_at(each); }, effect);
      outcomes_[node_].apply(evidence_, effect);
    }
    finish();
  }

  void on_crash(const check::Step& step, const std::string& cause) override {
    throw std::runtime_error(
        fmt::format("n{} threw in step {}: {}", step.node, step.number, cause));
  }

  void on_tick(Ticks now) override { now_ = now; }

  // Up to the scenario's last view, or for as long as that may take.
  bool wants_more_time() const override {
    const check::Scenario& scenario = evidence_.scenario();
    const View views = scenario.after_gst->views;
    return evidence_.frontier() < views &&
           now_ < views * traits(scenario.protocol).bounds.next_view * scenario.delta;
  }

 private:
  struct Event {
    std::string_view kind;
    View view = 0;
    std::vector<std::uint64_t> detail;
    bool optional = false;  // Left out if nothing comes of it.
    bool probed = false;
    bool adopted = false;
  };

  void cut_at(const Deliver& deliver) {
    const Block& block = *deliver.block;
    if (block.kind == Block::Kind::backbone) payload_of(block);
    if (block.author == node_ || block.kind == Block::Kind::data) return;
    finish();
    Event event{kind_of(block), block.view};
    if (block.certificate) {
      note(*block.certificate);
      event.optional = !delivered_.emplace(node_, event.kind, block.view).second;
    } else if (block.noadopt) {
      event.detail = {block.author};
      event.optional = block.view < outcomes_[node_].view;
    } else {
      event.detail = {highest_in(evidence_, deliver.block), payload_of(block)};
    }
    begin(std::move(event));
  }

  void cut_at(const Complete& complete) {
    finish();
    note(complete.certificate);
    begin({"completes", complete.certificate.bid.view});
  }

  void cut_at(const Probed& probed) {
    if (event_.kind != "timeout" || event_.probed) {
      finish();
      begin({"joins", probed.bid.view});
    }
    event_.probed = true;
    event_.adopted = probed.adopted.has_value();
    if (probed.adopted) note(*probed.adopted);
  }

  void cut_at(const SetTimer& timer) {
    if (event_.kind != "noadopt" && (!event_.probed || event_.adopted)) return;
    finish();
    begin({"skips", timer.view - 1});
  }

  void cut_at(const auto& /*effect*/) {}

  // In the model a certificate comes to exist just before a correct node first holds it.
  void note(const Certificate& certificate) {
    const check::KnownBlock* known = evidence_.find(as_digest(certificate.value).value());
    if (known == nullptr) throw std::runtime_error("a node holds a certificate for no known block");
    const Event forms{
        "adopt-forms", certificate.bid.view, {known->certified, payload_of(*known->block)}};
    if (formed_.emplace(Certificate::Kind::adopt, forms.view, known->index).second) {
      write(forms, "");
    }
    if (formed_.emplace(certificate.kind, forms.view, known->index).second) {
      write({"complete-forms", forms.view}, "");
    }
  }

  // The backbone blocks of a view are numbered from 0 as correct nodes first deliver them.
  std::size_t payload_of(const Block& block) {
    std::vector<Digest>& seen = backbones_[block.view];
    const auto position = std::ranges::find(seen, block.digest()) - seen.begin();
    if (position == std::ssize(seen)) seen.push_back(block.digest());
    return static_cast<std::size_t>(position);
  }

  void begin(Event event) {
    event_ = std::move(event);
    event_.optional |= event_.kind == "other";
    Outcome& outcome = outcomes_[node_];
    outcome.sent.clear();
    outcome.committed.clear();
    before_ = {outcome.view, outcome.highest};
  }

  void finish() {
    const Outcome& outcome = outcomes_[node_];
    const bool unchanged = before_ == std::pair(outcome.view, outcome.highest) &&
                           outcome.sent.empty() && outcome.committed.empty();
    if (event_.optional && unchanged) return;
    const auto payload = [&](const Block& block) { return payload_of(block); };
    write(event_,
          fmt::format("{}, {}, {}, {}", outcome.view, outcome.highest, outcome.sent_text(evidence_),
                      outcome.committed_text(evidence_, payload)));
  }

  void write(const Event& event, const std::string& outcome) {
    events_.push_back(fmt::format(R"(<<{}, {}, "{}", {}, <<{}>>, <<{}>>>>)", step_, node_,
                                  event.kind, event.view, fmt::join(event.detail, ", "), outcome));
  }

  check::Evidence& evidence_;
  std::vector<Outcome> outcomes_;  // `sent` and `committed` are the current event's.
  std::map<View, std::vector<Digest>> backbones_;
  std::set<std::tuple<Certificate::Kind, View, std::size_t>> formed_;
  std::set<std::tuple<NodeId, std::string_view, View>> delivered_;
  std::vector<std::string> events_;

  Ticks now_ = 0;
  std::uint64_t step_ = 0;
  NodeId node_ = 0;
  Event event_;
  std::pair<View, View> before_;
};

void record(const check::Scenario& scenario) {
  check::Evidence evidence(scenario);
  EventRecorder recorder(evidence);
  check::simulate(evidence, {&recorder});

  std::set<NodeId> faulty;
  for (const check::FaultyNode& each : scenario.faulty) faulty.insert(each.node);
  std::vector<NodeId> leaders;  // One view more than the run needs: the model's last has no timer.
  for (View view = 1; view <= evidence.frontier() + 1; ++view) {
    leaders.push_back(scenario.bid(view).sender);
  }
  fmt::print("[nodes |-> {}, faulty |-> {}, leaders |-> <<{}>>, events |-> <<{}>>]\n",
             scenario.nodes, faulty, fmt::join(leaders, ", "), fmt::join(recorder.events(), ", "));
}

}  // namespace
}  // namespace bbca::refinement

int main(int argc, char** argv) try {
  using namespace bbca;
  const std::vector<std::string> args(argv + 1, argv + argc);
  if ((args.size() != 3 && args.size() != 4) || (args[0] != "chain" && args[0] != "chain-linear")) {
    throw std::invalid_argument("usage: record_chain chain|chain-linear SEED CASES [NODES]");
  }
  check::Shape shape{args[0] == "chain" ? check::Protocol::chain : check::Protocol::chain_linear};
  if (args.size() == 4) shape.nodes = static_cast<std::uint32_t>(std::stoul(args[3]));
  const auto cases = static_cast<std::uint32_t>(std::stoul(args[2]));
  check::search(shape, std::stoull(args[1]), cases, [](const check::Scenario& scenario) {
    refinement::record(scenario);
    return check::Verdict{};
  });
} catch (const std::exception& error) {
  std::cerr << "record_chain: " << error.what() << '\n';
  return 2;
}
