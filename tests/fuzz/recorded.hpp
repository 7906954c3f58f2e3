// Real runs, so that the fuzzers start from messages that get past the signature checks.
#pragma once

#include "report/transcript.hpp"

namespace bbca::check {

inline constexpr NodeId fuzzed_node = 0;
inline constexpr NodeId faulty_node = 3;

// n3 equivocates and is otherwise silent, so a chain has commits, timeouts, a skip and fetches.
inline Trace recorded_run(Protocol protocol) {
  Scenario scenario{.protocol = protocol, .seed = 1, .held_blocks = 2, .faulty = {{faulty_node}}};
  scenario.after_gst = AfterGst{.views = 6, .data_every = 25};
  if (scenario.is_chain()) {
    scenario.schedule = {moves::Attack{.send = Forgery::chain, .to = NodeSet(0b10), .count = 3},
                         moves::Attack{.send = Forgery::siblings, .count = 2}};
  } else {
    scenario.schedule = {moves::Broadcast{}};
  }
  return record_trace(scenario);
}

}  // namespace bbca::check
