#include <nlohmann/json.hpp>

#include "report/summary.hpp"

namespace bbca::check {
namespace {

using Json = nlohmann::ordered_json;

constexpr int report_version = 1;

std::string line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json violation_json(const Trace& trace) {
  const auto& violation = trace.verdict.violation;
  if (!violation) return nullptr;
  return {{"protocol", name_of(trace.scenario.protocol)},
          {"property", name_of(violation->property)},
          {"cause", violation->cause},
          {"step", violation->step}};
}

Json steps_json(const Trace& trace) {
  Json steps = Json::array();
  for (const Step& step : trace.steps) {
    steps.push_back({{"number", step.number},
                     {"time", step.after_gst ? Json(step.time) : Json()},
                     {"node", step.node},
                     {"text", describe_step(trace.scenario, step)}});
  }
  return steps;
}

void add_counts(Json& out, const Summary& summary, const std::vector<Summary::Column>& columns) {
  Tally tally;
  double seconds = 0;
  SetOf<Property> properties;
  SetOf<Situation> situations;
  std::optional<Property> violated;
  for (const auto& column : columns) {
    tally += column.tally;
    seconds += column.seconds;
    properties |= properties_of(column.protocol);
    situations |= situations_of(column.protocol);
    if (summary.counterexample && summary.counterexample->scenario.protocol == column.protocol) {
      violated = summary.counterexample->verdict.violation->property;
    }
  }
  out["cases"] = tally.cases;
  out["deliveries"] = tally.deliveries;
  out["views"] = tally.views;
  out["seconds"] = seconds;
  out["properties"] = Json::array();
  for (std::size_t i = 0; i < properties.size(); ++i) {
    if (!properties[i] || !summary.judged[i]) continue;
    out["properties"].push_back({{"name", names_of<Property>[i]},
                                 {"checked", tally.premise_held[i]},
                                 {"violations", violated == static_cast<Property>(i) ? 1 : 0}});
  }
  out["reached"] = Json::object();
  for (std::size_t i = 0; i < situations.size(); ++i) {
    if (situations[i]) out["reached"][names_of<Situation>[i]] = tally.reached[i];
  }
}

}  // namespace

std::string summary_json(const Summary& summary) {
  Json out = {{"version", report_version}, {"ok", summary.ok()}, {"seed", summary.seed}};
  add_counts(out, summary, summary.columns);
  out["protocols"] = Json::array();
  for (const auto& column : summary.columns) {
    Json each = {{"name", name_of(column.protocol)}};
    add_counts(each, summary, {column});
    out["protocols"].push_back(each);
  }
  out["never_reached"] = summary.never_reached;
  out["interrupted"] = summary.interrupted;
  out["violation"] = summary.counterexample ? violation_json(*summary.counterexample) : Json();
  if (summary.counterexample) {
    out["file"] = summary.saved_as.empty() ? Json() : Json(summary.saved_as);
    out["steps"] = steps_json(*summary.counterexample);
  }
  return line(out);
}

std::string trace_json(const Trace& trace) {
  return line({{"version", report_version},
               {"ok", !trace.verdict.violation},
               {"violation", violation_json(trace)},
               {"steps", steps_json(trace)}});
}

}  // namespace bbca::check
