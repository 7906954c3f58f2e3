// Who is measured, and on what network.
#pragma once

#include <string>
#include <vector>

#include "simulator/process.hpp"

namespace bbca::check {

// A protocol's turns are the chain's views, or Bullshark's anchors. Node k mod n leads turn k.
// Two turns warm up, and the next four are measured: at n = 4, one for each leader.
inline constexpr View first_measured_turn = 3;
inline constexpr View measured_turns = 4;

struct Contender {
  std::string name;
  Protocol protocol{};   // For a baseline, only whether it is a broadcast or keeps a log.
  ProcessFactory nodes;  // Empty for the library's.

  bool is_bullshark() const { return traits(protocol).is_chain && nodes; }
  View turn_of(const Block& leader_block) const;
  std::vector<std::string> block_names() const;
  std::string name_of(const Block& block) const;
};

std::vector<Contender> broadcasts();

// Each chain variant, and Bullshark. Where a leader is missed, the timeout matters, and Bullshark
// runs a second time with the chain's.
std::vector<Contender> logs(bool with_both_timeouts);

enum class Condition : std::uint8_t { no_faults, crashed_leader, uneven_links };

struct Setting {
  Setting(Condition condition, std::uint32_t nodes, Protocol protocol);
  Scenario scenario;
  Ticks trip = 1;
};

}  // namespace bbca::check
