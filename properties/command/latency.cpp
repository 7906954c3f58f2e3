#include "command/latency.hpp"

#include "command/commands.hpp"

namespace bbca::check {

int latency(const LatencyOptions& options) {
  const Table table = measure(options.table.value_or(Study::no_faults), options.nodes);
  print(options.json ? table_json(table) : table_text(table));
  return exit_held;
}

}  // namespace bbca::check
