// What the paper compares itself with, as nodes for the simulator. spec/latency.md has their rules.
#pragma once

#include "simulator/process.hpp"

namespace bbca::check {

// Each runs instance 1 of a scenario of the primitive, and delivers with a Complete effect.
ProcessFactory best_effort_nodes();
ProcessFactory consistent_nodes(BroadcastForm form);

// Partially synchronous Bullshark over consistent broadcast, for a scenario of the chain that has
// no schedule. `timeout` is how long a round waits for its anchor or its votes, in units of Δ.
// Faulty nodes may only be silent: a node neither validates a vertex nor fetches one.
ProcessFactory bullshark_nodes(BroadcastForm form, Ticks timeout);

}  // namespace bbca::check
