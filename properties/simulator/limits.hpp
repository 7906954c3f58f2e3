// What one run may take, so that a short scenario file cannot fill the memory or run for hours.
#pragma once

#include <cstdint>
#include <string>

#include "scenario/errors.hpp"

namespace bbca::check {

// Counts something, and throws CannotRun once there is too much of it.
class Limit {
 public:
  Limit(std::uint64_t most, const char* what) : most_(most), what_(what) {}

  void add(std::uint64_t amount = 1) { require(used_ += amount); }

  void require(std::uint64_t total) const {
    if (total > most_) refuse();
  }

 private:
  [[noreturn]] void refuse() const {
    throw CannotRun("the run has passed the limit of " + std::to_string(most_) + " " + what_);
  }

  std::uint64_t most_;
  const char* what_;
  std::uint64_t used_ = 0;
};

struct Limits {
  std::uint64_t scale = 1;  // For measurements, whose scenarios come from no file.
  Limit messages{scale * 5'000'000, "messages"};
  Limit inputs{scale * 5'000'000, "inputs and attacks"};
  Limit effects{scale * 5'000'000, "effects"};
  Limit blocks{scale * 250'000, "blocks"};
  Limit blocks_held{scale * 5'000'000, "blocks times nodes"};
  Limit ticks{scale * 10'000'000, "ticks"};
  Limit looks{scale * 200'000'000, "looks at a waiting message"};  // By the schedule's moves.
};

}  // namespace bbca::check
