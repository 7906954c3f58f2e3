// The subcommand that measures the paper's tables.
#pragma once

#include "latency/measure.hpp"

namespace bbca::check {

struct LatencyOptions {
  std::optional<Study> table;
  std::optional<std::uint32_t> nodes;
  bool json = false;
};

int latency(const LatencyOptions& options);

}  // namespace bbca::check
