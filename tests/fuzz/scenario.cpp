// Any bytes are refused with a reason, or are a scenario that survives being written and read. A
// small one must also run.
#include <algorithm>
#include <cstdlib>
#include <string>

#include "report/transcript.hpp"
#include "scenario/errors.hpp"
#include "scenario/file.hpp"

namespace bbca::check {
namespace {

bool is_quick(const Scenario& scenario) {
  const auto is_small = [](const Move& move) {
    if (const auto* attack = std::get_if<moves::Attack>(&move)) {
      return attack->count <= 12 && attack->wait <= 100;
    }
    const auto* deliver = std::get_if<moves::Deliver>(&move);
    return deliver == nullptr || deliver->trips <= 4;
  };
  const AfterGst after = scenario.after_gst.value_or(AfterGst{});
  return scenario.nodes <= 7 && scenario.delta <= 8 && scenario.leaders.size() <= 12 &&
         after.views <= 11 && std::ranges::all_of(scenario.schedule, is_small) &&
         std::ranges::all_of(after.attacks, is_small);
}

void try_bytes(std::string_view bytes) {
  Scenario scenario;
  try {
    scenario = parse_scenario(bytes);
  } catch (const CannotRun&) {
    return;
  }
  const std::string text = format_scenario(scenario);
  if (format_scenario(parse_scenario(text)) != text) std::abort();
  if (!is_quick(scenario)) return;
  const Trace trace = record_trace(scenario);
  const bool within_model = scenario.faulty.size() <= Thresholds(scenario.nodes).f;
  if (transcript(trace).empty() || (within_model && trace.verdict.violation)) std::abort();
}

}  // namespace
}  // namespace bbca::check

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  bbca::check::try_bytes(std::string(data, data + size));
  return 0;
}
