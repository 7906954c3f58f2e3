// The tables of `bbca latency`. spec/latency.md defines every column.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "latency/table.hpp"

namespace bbca::check {

enum class Study : std::uint8_t { no_faults, crashed_leader, uneven_links, stuck_leader, scaling };
constexpr auto names(Study) {
  return std::array{"no-faults", "crashed-leader", "uneven-links", "stuck-leader", "scaling"};
}

// Fewer nodes tolerate no crash. With more, a run takes minutes: its work grows as n³.
inline constexpr std::uint32_t fewest_measured_nodes = 4;
inline constexpr std::uint32_t most_measured_nodes = 100;

// With no `nodes`: 4, or for scaling 4, 10, 31 and 100.
Table measure(Study study, std::optional<std::uint32_t> nodes);

}  // namespace bbca::check
