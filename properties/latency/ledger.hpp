// Runs a protocol in the simulator, and writes down what was sent and committed, and when.
#pragma once

#include <map>
#include <vector>

#include "latency/setup.hpp"

namespace bbca::check {

// Messages to other nodes, and their size in the wire format.
struct Cost {
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;

  Cost& operator+=(const Cost& more) {
    messages += more.messages;
    bytes += more.bytes;
    return *this;
  }
};

struct BroadcastLedger {
  std::vector<Ticks> completed;  // By each correct node. The broadcast is made at time 0.
  Cost cost;
};

BroadcastLedger run_broadcast(const Contender& contender, Scenario scenario, NodeId sender);

struct LogLedger {
  struct Entry {
    BlockPtr block;
    Ticks sent = 0;
    std::vector<Ticks> payloads;   // When the author was handed each.
    std::vector<Ticks> delivered;  // By each correct node, in order of time.
    std::vector<Ticks> committed;  // Likewise.
    NodeId leader = 0;             // The author of the leader block that committed it.
    Cost cost;
  };

  std::map<Digest, Entry> blocks;
  std::map<View, const Entry*> leader_blocks;          // By turn.
  std::map<std::pair<Ticks, NodeId>, Cost> sent_then;  // By time and sender.
  Ticks begin = 0;  // When the first measured turn's leader block was sent,
  Ticks end = 0;    // and when the one after the last was.

  bool is_measured(Ticks time) const { return begin <= time && time < end; }
};

struct Plan {
  View turns = measured_turns;
  bool with_payloads = true;
  bool until_committed = true;  // Go on until all have committed all from the measured turns.
};

// Throws CannotRun if the log oracle objects, or the protocol stalls.
LogLedger run_log(const Contender& contender, const Scenario& scenario, const Plan& plan = {});

}  // namespace bbca::check
