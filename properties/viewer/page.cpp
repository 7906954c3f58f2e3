// Puts a run into the page, as the JSON that page/run.js reads.
#include <map>
#include <nlohmann/json.hpp>

#include "evidence/describe.hpp"
#include "scenario/text.hpp"
#include "simulator/network.hpp"
#include "viewer/events.hpp"
#include "viewer/export.hpp"

namespace bbca::check {

extern const std::string_view page_template;  // From embed.cmake.

namespace {

using Json = nlohmann::json;

constexpr int page_version = 1;

std::string dump(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

// Numbers the blocks that correct nodes saw. A delivered block comes after its parents.
class Blocks {
 public:
  Blocks(const Trace& trace, const std::vector<std::vector<Event>>& events) {
    const Scenario& scenario = trace.scenario;
    if (!scenario.is_chain()) return;
    number(genesis(keys_for(scenario.signatures, scenario.nodes).committee));
    for (const auto& of_step : events) {
      for (const Event& event : of_step) {
        if (event.block) number(event.block);
      }
    }
  }

  std::size_t number(const BlockPtr& block) {
    const auto [entry, is_new] = numbers_.emplace(block->digest(), blocks_.size());
    if (is_new) blocks_.push_back(block);
    return entry->second;
  }

  Json carried_by(const Message& message) {
    Json numbers = Json::array();
    for (const BlockPtr* block : blocks_in(message)) {
      if (block != nullptr) numbers.push_back(number(*block));
    }
    return numbers;
  }

  Json json() const {
    Json list = Json::array();
    for (const BlockPtr& block : blocks_) {
      Json parents = Json::array();
      for (const Digest& digest : block->parents()) {
        const auto parent = numbers_.find(digest);
        parents.push_back(parent == numbers_.end() ? Json() : Json(parent->second));
      }
      list.push_back(
          {{"name", describe(*block)},
           {"digest", hex(block->digest())},
           {"kind", kind_of(*block)},
           {"author", block->author},
           {"view", block->view},
           {"payload", printable(std::string(block->payload.begin(), block->payload.end()))},
           {"parents", std::move(parents)}});
    }
    return list;
  }

 private:
  static const char* kind_of(const Block& block) {
    if (block.kind == Block::Kind::backbone) return "backbone";
    if (block.kind == Block::Kind::data) return "data";
    if (!block.certificate) return "noadopt";
    return block.certificate->kind == Certificate::Kind::adopt ? "adopt" : "complete";
  }

  std::map<Digest, std::size_t> numbers_;
  std::vector<BlockPtr> blocks_;
};

Json step_json(const Scenario& scenario, const Step& step, const std::vector<Event>& events,
               Blocks& blocks) {
  Json out = {{"node", step.node}, {"text", describe_step(scenario, step)}};
  if (step.after_gst) out["time"] = step.time;
  if (const auto* receive = std::get_if<inputs::Receive>(&step.input)) {
    Json& message = out["message"];
    message["from"] = receive->from;
    message["sentIn"] = receive->sent_in;
    message["kind"] = name_of(traffic_of(*receive->message));
    message["text"] = describe(*receive->message);
    message["blocks"] = blocks.carried_by(*receive->message);
  }
  Json& list = out["events"] = Json::array();
  for (const Event& event : events) {
    Json& each = list.emplace_back();
    each["kind"] = name_of(event.kind);
    each["view"] = event.view;
    each["value"] = event.value;
    if (event.block) each["block"] = blocks.number(event.block);
  }
  return out;
}

Json run_json(const Trace& trace) {
  const Scenario& scenario = trace.scenario;
  Json run = {{"version", page_version},
              {"setting", describe_setting(scenario)},
              {"about", scenario.about},
              {"isChain", scenario.is_chain()},
              {"delta", scenario.delta}};
  for (NodeId node = 0; node < scenario.nodes; ++node) {
    run["faulty"].push_back(scenario.faulty_nodes().test(node));
  }
  const View last = scenario.is_chain() ? trace.verdict.views : scenario.senders.size();
  Json& senders = run["senders"] = Json::array();  // Of views, or of instances, 1, 2, ...
  for (View view = 1; view <= last; ++view) senders.push_back(scenario.bid(view).sender);
  if (const auto& violation = trace.verdict.violation) {
    run["violation"] = {{"property", name_of(violation->property)},
                        {"cause", violation->cause},
                        {"step", violation->step}};
  }
  const auto events = events_of(trace);
  Blocks blocks(trace, events);
  Json& steps = run["steps"] = Json::array();
  for (std::size_t i = 0; i < trace.steps.size(); ++i) {
    steps.push_back(step_json(scenario, trace.steps[i], events[i], blocks));
  }
  run["blocks"] = blocks.json();
  return run;
}

}  // namespace

std::string json_string(std::string_view text) { return dump(text); }

std::string trace_page(const Trace& trace) {
  constexpr std::string_view placeholder = "{{run}}";
  const std::size_t place = page_template.find(placeholder);
  std::string page(page_template.substr(0, place));
  for (const char character : dump(run_json(trace))) {
    // Without a '<', nothing can end the <script> element that holds the JSON.
    page += character == '<' ? std::string_view("\\u003c") : std::string_view(&character, 1);
  }
  return page.append(page_template.substr(place + placeholder.size()));
}

}  // namespace bbca::check
