// Pseudo-random numbers that are the same on every machine, unlike the standard distributions.
#pragma once

#include <cstdint>

namespace bbca::check {

// The output function of SplitMix64.
constexpr std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9U;
  x = (x ^ (x >> 27U)) * 0x94D049BB133111EBU;
  return x ^ (x >> 31U);
}

class Sequence {
 public:
  explicit Sequence(std::uint64_t seed) : state_(seed) {}

  // From 0 to bound - 1, for a bound up to 2^32.
  std::uint64_t below(std::uint64_t bound) {
    state_ += 0x9E3779B97F4A7C15U;
    return (mix(state_) >> 32U) * bound >> 32U;
  }

 private:
  std::uint64_t state_;
};

}  // namespace bbca::check
