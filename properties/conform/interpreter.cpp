#include "conform/interpreter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "evidence/describe.hpp"

namespace bbca::check {
namespace {

// The highest view that a message is about.
View view_of(const Message& message) {
  View view = std::visit(
      [](const auto& body) -> View {
        if constexpr (requires { body.bid; }) return body.bid.view;
        if constexpr (requires { body.view; }) return body.view;
        return 0;
      },
      message);
  for (const BlockPtr* block : blocks_in(message)) {
    if (block != nullptr) view = std::max(view, (*block)->view);
  }
  return view;
}

}  // namespace

Interpreter::Interpreter(const Scenario& scenario) : scenario_(scenario) {
  const BlockPtr first = genesis(keys_for(scenario.signatures, scenario.nodes).committee);
  blocks_.emplace(first->digest(), first);
}

Effects Interpreter::effects_of(const Input& input, std::vector<lines::Out> outputs) {
  if (const auto* receive = std::get_if<inputs::Receive>(&input)) {
    learn_blocks(*receive->message);
    highest_known_ = std::max(highest_known_, view_of(*receive->message));
  }
  // A node may name a block of its own before it sends it, and use a view before it sets the timer.
  for (const lines::Out& output : outputs) {
    const auto* effect = std::get_if<Effect>(&output);
    if (const auto* send = std::get_if<Send>(effect)) learn_blocks(send->message);
    if (const auto* timer = std::get_if<SetTimer>(effect)) check_timer(*timer);
  }
  Effects effects;
  effects.reserve(outputs.size());
  for (lines::Out& output : outputs) effects.push_back(effect_of(std::move(output)));
  if (!scenario_.is_chain()) check_answers(input, effects);
  return effects;
}

void Interpreter::learn_blocks(const Message& message) {
  for (const BlockPtr* block : blocks_in(message)) {
    if (block != nullptr) blocks_.emplace((*block)->digest(), *block);
  }
}

Effect Interpreter::effect_of(lines::Out output) {
  if (const auto* deliver = std::get_if<lines::Deliver>(&output)) {
    require_chain("deliver");
    return Deliver{block(deliver->block, "delivers")};
  }
  if (const auto* digests = std::get_if<lines::Commit>(&output)) {
    require_chain("commit");
    Commit commit{digests->view, {}};
    for (const Digest& digest : digests->blocks) commit.blocks.push_back(block(digest, "commits"));
    return commit;
  }
  auto* effect = std::get_if<Effect>(&output);
  if (effect == nullptr) throw BadLine(R"("supports" answers only "hello")");
  if (const auto* send = std::get_if<Send>(effect)) check_send(*send);
  if (const auto* dropped = std::get_if<Dropped>(effect)) check_node(dropped->from);
  if (auto* probed = std::get_if<Probed>(effect)) probed->bid = scenario_.bid(probed->bid.view);
  return std::move(*effect);
}

const BlockPtr& Interpreter::block(const Digest& digest, const char* verb) const {
  const auto found = blocks_.find(digest);
  if (found != blocks_.end()) return found->second;
  throw BadLine(
      fmt::format("it {} {}, the digest of no block that it received or sent", verb, hex(digest)));
}

void Interpreter::check_send(const Send& send) const {
  if (send.to) check_node(*send.to);
  const Message& message = send.message;
  if (scenario_.is_chain()) return check_view(view_of(message));
  if (!std::holds_alternative<Init>(message) && !std::holds_alternative<Vote>(message) &&
      !std::holds_alternative<Certificate>(message)) {
    throw BadLine(
        fmt::format("it sends {}, which is no message of the primitive", describe(message)));
  }
}

void Interpreter::check_node(NodeId node) const {
  if (node < scenario_.nodes) return;
  throw BadLine(fmt::format("it names node {} in a committee of {}", node, scenario_.nodes));
}

void Interpreter::check_timer(const SetTimer& timer) {
  require_chain("timer");
  if (timer.view < view_) {
    throw BadLine(fmt::format("it enters view {} after view {}", timer.view, view_));
  }
  check_view(timer.view);
  view_ = timer.view;
  highest_known_ = std::max(highest_known_, view_);
}

// More than f nodes that agreed on view 2^60 would take the reference nodes there too, and these
// would then skip every view on the way, one by one.
void Interpreter::check_view(View view) const {
  if (view <= highest_known_ || view - highest_known_ == 1) return;
  throw BadLine(
      fmt::format("it names view {}, and has heard of none above view {}", view, highest_known_));
}

void Interpreter::check_answers(const Input& input, const Effects& effects) const {
  const auto* probe = std::get_if<inputs::Probe>(&input);
  std::size_t answers = 0;
  for (const Effect& effect : effects) {
    const auto* probed = std::get_if<Probed>(&effect);
    if (probed == nullptr) continue;
    if (probe == nullptr || probe->bid != probed->bid) {
      throw BadLine("it answers a probe that was not made");
    }
    ++answers;
  }
  if (probe != nullptr && answers != 1) {
    throw BadLine(fmt::format(R"(a probe needs one "probed", and it printed {})", answers));
  }
}

void Interpreter::require_chain(const char* type) const {
  if (!scenario_.is_chain()) throw BadLine(fmt::format(R"(the primitive has no "{}")", type));
}

}  // namespace bbca::check
