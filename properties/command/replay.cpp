#include "command/commands.hpp"
#include "report/summary.hpp"
#include "scenario/file.hpp"

namespace bbca::check {

int replay(const ReplayOptions& options, const ProcessFactory& nodes) {
  const Trace trace = record_trace(load_scenario(options.file), nodes);
  print(options.json ? trace_json(trace) : transcript(trace));
  return trace.verdict.violation ? exit_violated : exit_held;
}

}  // namespace bbca::check
