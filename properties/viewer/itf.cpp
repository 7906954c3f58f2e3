// The Informal Trace Format of Apalache's ADR-015. Every state repeats every variable, so the
// values are kept as text, which is quick to copy.
#include <fmt/core.h>

#include <map>
#include <utility>

#include "scenario/errors.hpp"
#include "viewer/events.hpp"
#include "viewer/export.hpp"

namespace bbca::check {
namespace {

constexpr int itf_version = 1;
constexpr std::size_t max_itf_mebibytes = 256;

constexpr std::string_view variable_types =
    R"itf("step":"{ node: Int, afterGst: Bool, time: Int, text: Str, )itf"
    R"itf(events: Seq({ kind: Str, view: Int, value: Str }) }",)itf"
    R"itf("view":"Int -> Int","committed":"Int -> Seq(Str)",)itf"
    R"itf("completed":"Int -> Set(<<Int, Str>>)","adopted":"Int -> Set(<<Int, Str>>)",)itf"
    R"itf("noadopted":"Int -> Set(Int)")itf";

template <typename Number>
std::string integer(Number number) {
  return fmt::format(R"({{"#bigint":"{}"}})", number);
}

void append(std::string& items, const std::string& item) {
  items.append(items.empty() ? "" : ",").append(item);
}

void insert(std::string& items, const std::string& item) {
  if (items.find(item) == std::string::npos) append(items, item);
}

// Each but `view` holds the items of a list or set.
struct NodeState {
  std::string view = integer(0);
  std::string committed;
  std::string completed;
  std::string adopted;
  std::string noadopted;

  void apply(const Event& event) {
    using enum Event::Kind;
    const std::string value = json_string(event.value);
    const std::string pair = fmt::format(R"({{"#tup":[{},{}]}})", integer(event.view), value);
    if (event.kind == enter) view = integer(event.view);
    if (event.kind == complete) insert(completed, pair);
    if (event.kind == adopt) insert(adopted, pair);
    if (event.kind == noadopt) insert(noadopted, integer(event.view));
    if (event.kind == commit && event.block->kind == Block::Kind::backbone &&
        event.block->view == event.view) {
      append(committed, value);
    }
  }
};

using Nodes = std::map<NodeId, NodeState>;

std::string by_node(const Nodes& nodes, std::string NodeState::* field, const char* open,
                    const char* close) {
  std::string pairs;
  for (const auto& [node, state] : nodes) {
    append(pairs, fmt::format("[{},{}{}{}]", integer(node), open, state.*field, close));
  }
  return R"({"#map":[)" + pairs + "]}";
}

std::string step_record(std::int64_t node, const Step& step, const std::string& text,
                        const std::vector<Event>& events) {
  std::string records;
  for (const Event& event : events) {
    append(records, fmt::format(R"({{"kind":"{}","view":{},"value":{}}})", name_of(event.kind),
                                integer(event.view), json_string(event.value)));
  }
  return fmt::format(R"({{"node":{},"afterGst":{},"time":{},"text":{},"events":[{}]}})",
                     integer(node), step.after_gst, integer(step.time), json_string(text), records);
}

std::string state(std::size_t index, const std::string& step, const Nodes& nodes) {
  const auto sets = [&](auto field) { return by_node(nodes, field, R"({"#set":[)", "]}"); };
  return fmt::format(R"({{"#meta":{{"index":{}}},"step":{},"view":{},"committed":{},)"
                     R"("completed":{},"adopted":{},"noadopted":{}}})",
                     index, step, by_node(nodes, &NodeState::view, "", ""),
                     by_node(nodes, &NodeState::committed, "[", "]"), sets(&NodeState::completed),
                     sets(&NodeState::adopted), sets(&NodeState::noadopted));
}

std::string meta(const Trace& trace) {
  std::string fields =
      fmt::format(R"("format":"ITF","source":"bbca","version":"{}","description":{},"about":{},)"
                  R"("varTypes":{{{}}})",
                  itf_version, json_string(describe_setting(trace.scenario)),
                  json_string(trace.scenario.about), variable_types);
  const auto& violation = trace.verdict.violation;
  append(fields, violation
                     ? fmt::format(R"("status":"violation","property":"{}","cause":{})",
                                   name_of(violation->property), json_string(violation->cause))
                     : R"("status":"ok")");
  return "{" + fields + "}";
}

}  // namespace

std::string trace_itf(const Trace& trace) {
  const auto events = events_of(trace);
  Nodes nodes;
  for (NodeId node = 0; node < trace.scenario.nodes; ++node) {
    if (trace.scenario.correct_nodes()[node]) nodes[node] = {};
  }
  std::string text = R"({"#meta":)" + meta(trace) + ",\n";
  text += R"("vars":["step","view","committed","completed","adopted","noadopted"],"states":[)";
  text += "\n" + state(0, step_record(-1, {}, "", {}), nodes);
  for (std::size_t i = 0; i < trace.steps.size(); ++i) {
    const Step& step = trace.steps[i];
    for (const Event& event : events[i]) nodes[step.node].apply(event);
    const std::string sentence = describe_step(trace.scenario, step);
    text += ",\n" + state(i + 1, step_record(step.node, step, sentence, events[i]), nodes);
    if (text.size() > max_itf_mebibytes << 20U) {
      throw CannotRun(fmt::format("the ITF trace passes the limit of {} MiB at step {} of {}",
                                  max_itf_mebibytes, i + 1, trace.steps.size()));
    }
  }
  return text + "\n]}\n";
}

}  // namespace bbca::check
