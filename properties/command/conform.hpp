// `bbca conform`, `bbca replay FILE -- COMMAND...` and `bbca node`.
#pragma once

#include <vector>

#include "command/commands.hpp"

namespace bbca::check {

struct ConformOptions {
  std::vector<std::string> command;
  bool mixed = false;
  std::optional<std::uint32_t> timeout;  // Seconds.
  std::optional<std::uint64_t> shrink;
};

int conform(CheckOptions check_options, const ConformOptions& options);
int replay(const ReplayOptions& replay_options, const ConformOptions& options);
int node();

}  // namespace bbca::check
