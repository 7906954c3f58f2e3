// Every string in a line is hex or a name of ours, so nothing needs escaping.
#include <fmt/format.h>

#include <numeric>

#include "conform/lines.hpp"
#include "evidence/describe.hpp"

namespace bbca::check::lines {
namespace {

std::string quoted(std::string_view text) { return fmt::format(R"("{}")", text); }
std::string wire(const Message& message) { return quoted(hex(encode(message))); }

template <typename List, typename Format>
std::string array(const List& list, Format format) {
  std::string text;
  for (const auto& item : list) text.append(text.empty() ? "" : ",").append(format(item));
  return "[" + text + "]";
}

template <typename Enum>
std::string names_in(const SetOf<Enum>& set) {
  std::vector<std::string_view> chosen;
  for (std::size_t i = 0; i < set.size(); ++i) {
    if (set[i]) chosen.emplace_back(names_of<Enum>[i]);
  }
  return array(chosen, quoted);
}

class Line {
 public:
  explicit Line(std::string_view type) : text_(R"({"type":)" + quoted(type)) {}

  Line& add(std::string_view key, const auto& json) {
    fmt::format_to(std::back_inserter(text_), R"(,"{}":{})", key, json);
    return *this;
  }
  std::string end() const { return text_ + "}"; }

 private:
  std::string text_;
};

struct InputFormat {
  Ticks now;

  Line line(std::string_view type) const { return Line(type).add("time", now); }
  Line operator()(const inputs::Start&) const { return line("start"); }
  Line operator()(const inputs::Receive& receive) const {
    return line("receive").add("from", receive.from).add("message", wire(*receive.message));
  }
  Line operator()(const inputs::Broadcast& call) const {
    return line("broadcast").add("view", call.bid.view).add("value", quoted(hex(call.value)));
  }
  Line operator()(const inputs::Probe& probe) const {
    return line("probe").add("view", probe.bid.view);
  }
  Line operator()(const inputs::Timeout& timeout) const {
    return line("timeout").add("view", timeout.view);
  }
  Line operator()(const inputs::Payload& payload) const {
    return line("payload").add("data", quoted(hex(payload.bytes))).add("queued", payload.queued);
  }
};

struct EffectFormat {
  static std::string digest(const BlockPtr& block) { return quoted(hex(block->digest())); }

  Line operator()(const Send& send) const {
    Line line("send");
    if (send.to) line.add("to", *send.to);
    return line.add("message", wire(send.message));
  }
  Line operator()(const Complete& complete) const {
    return Line("complete").add("certificate", wire(complete.certificate));
  }
  Line operator()(const Probed& probed) const {
    Line line = Line("probed").add("view", probed.bid.view);
    if (probed.adopted) line.add("certificate", wire(*probed.adopted));
    return line;
  }
  Line operator()(const SetTimer& timer) const {
    return Line("timer").add("view", timer.view).add("duration", timer.duration);
  }
  Line operator()(const bbca::Deliver& deliver) const {
    return Line("deliver").add("block", digest(deliver.block));
  }
  Line operator()(const bbca::Commit& commit) const {
    return Line("commit").add("view", commit.view).add("blocks", array(commit.blocks, digest));
  }
  Line operator()(const Dropped& dropped) const {
    return Line("dropped").add("from", dropped.from).add("reason", quoted(name(dropped.reason)));
  }
};

}  // namespace

std::string hello() { return Line("hello").add("version", version).end(); }

std::string reset(const Scenario& scenario, NodeId node) {
  const auto number = [](NodeId each) { return std::to_string(each); };
  const auto bytes = [](ByteView each) { return quoted(hex(each)); };
  Line line("reset");
  line.add("protocol", quoted(name_of(scenario.protocol)))
      .add("node", node)
      .add("signatures", quoted(name_of(scenario.signatures)))
      .add("keys", array(keys_for(scenario.signatures, scenario.nodes).committee.keys(), bytes))
      .add("secret", bytes(test_secret(node)));
  if (!scenario.is_chain()) return line.add("senders", array(scenario.senders, number)).end();
  std::vector<NodeId> leaders = scenario.leaders;
  if (leaders.empty()) {
    leaders.resize(scenario.nodes);
    std::iota(leaders.begin(), leaders.end(), NodeId{0});
  }
  return line.add("delta", scenario.delta)
      .add("leaders", array(leaders, number))
      .add("held_blocks", scenario.held_blocks)
      .end();
}

std::string input(Ticks now, const Input& input) {
  return std::visit(InputFormat{now}, input).end();
}

std::string supports(const Supports& supports) {
  return Line("supports")
      .add("protocols", names_in(supports.protocols))
      .add("signatures", names_in(supports.signatures))
      .end();
}

std::string output(const Effect& effect) { return std::visit(EffectFormat{}, effect).end(); }
std::string done() { return Line("done").end(); }

}  // namespace bbca::check::lines
