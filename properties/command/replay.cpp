#include <filesystem>

#include "command/commands.hpp"
#include "report/summary.hpp"
#include "scenario/errors.hpp"
#include "scenario/file.hpp"
#include "viewer/export.hpp"

namespace bbca::check {
namespace {

void keep(const std::string& precious, const char* what, const std::string& out) {
  std::error_code missing;
  if (std::filesystem::equivalent(precious, out, missing)) {
    throw CannotRun("cannot write " + out + ": that would overwrite " + what);
  }
}

void export_trace(const Trace& trace, const ReplayOptions& options) {
  if (options.html) {
    keep(options.file, "the scenario", *options.html);
    write_file(*options.html, trace_page(trace));
  }
  if (options.itf) {
    keep(options.file, "the scenario", *options.itf);
    if (options.html) keep(*options.html, "the page", *options.itf);
    write_file(*options.itf, trace_itf(trace));
  }
}

}  // namespace

int replay(const ReplayOptions& options, const ProcessFactory& nodes) {
  const Trace trace = record_trace(load_scenario(options.file), nodes);
  export_trace(trace, options);
  print(options.json ? trace_json(trace) : transcript(trace));
  return trace.verdict.violation ? exit_violated : exit_held;
}

}  // namespace bbca::check
