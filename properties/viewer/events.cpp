#include "viewer/events.hpp"

#include <fmt/core.h>

#include <utility>

#include "evidence/describe.hpp"
#include "scenario/errors.hpp"

namespace bbca::check {
namespace {

constexpr std::size_t max_exported_steps = 200'000;

struct Collector {
  using enum Event::Kind;
  std::vector<Event>& events;
  View& view;  // The node's.

  template <typename Signed>
  void add(Event::Kind kind, const Signed& about) const {
    events.push_back({kind, about.bid.view, describe_value(about.bid.view, about.value)});
  }

  void operator()(const Send& send) const {
    if (const auto* vote = std::get_if<Vote>(&send.message)) {
      add(vote->kind == Vote::Kind::echo ? echo : ready, *vote);
    }
  }
  void operator()(const Complete& completion) const { add(complete, completion.certificate); }
  void operator()(const Probed& probed) const {
    if (probed.adopted) return add(adopt, *probed.adopted);
    events.push_back({noadopt, probed.bid.view});
  }
  void operator()(const SetTimer& timer) const {
    if (std::exchange(view, timer.view) != timer.view) events.push_back({enter, timer.view});
  }
  void operator()(const Deliver& delivery) const {
    events.push_back({deliver, delivery.block->view, describe(*delivery.block), delivery.block});
  }
  void operator()(const Commit& batch) const {
    for (const BlockPtr& block : batch.blocks) {
      events.push_back({commit, batch.view, describe(*block), block});
    }
  }
  void operator()(const Dropped& dropped) const {
    events.push_back({refuse, 0, std::string(name(dropped.reason))});
  }
};

}  // namespace

std::vector<std::vector<Event>> events_of(const Trace& trace) {
  if (trace.steps.size() > max_exported_steps) {
    throw CannotRun(fmt::format("the run has {} steps, and --html and --itf take at most {}",
                                trace.steps.size(), max_exported_steps));
  }
  std::vector<std::vector<Event>> all;
  std::vector<View> views(trace.scenario.nodes);
  for (const Step& step : trace.steps) {
    std::vector<Event>& events = all.emplace_back();
    if (const auto* timeout = std::get_if<inputs::Timeout>(&step.input)) {
      events.push_back({Event::Kind::timeout, timeout->view});
    }
    for (const Effect& effect : step.effects) {
      std::visit(Collector{events, views[step.node]}, effect);
    }
  }
  return all;
}

}  // namespace bbca::check
