#include "scenario/scenario.hpp"

#include <algorithm>

namespace bbca::check {

NodeSet Scenario::faulty_nodes() const {
  NodeSet set;
  for (const FaultyNode& member : faulty) set.set(member.node);
  return set;
}

InstanceId Scenario::bid(View view) const {
  if (!is_chain()) return {senders[(view - 1) % senders.size()], view};
  return {leaders.empty() ? static_cast<NodeId>(view % nodes) : leaders[view % leaders.size()],
          view};
}

LeaderSchedule Scenario::leader_schedule() const {
  if (leaders.empty()) return {};
  std::size_t longest_gap = 0;
  for (std::size_t turn = 0; turn < leaders.size(); ++turn) {
    std::size_t gap = 1;
    while (leaders[(turn + gap) % leaders.size()] != leaders[turn]) ++gap;
    longest_gap = std::max(longest_gap, gap);
  }
  return {[cycle = leaders](View view) { return cycle[view % cycle.size()]; }, longest_gap};
}

}  // namespace bbca::check
