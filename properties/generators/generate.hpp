// RapidCheck's generator of scenarios, and the search that runs it.
#pragma once

#include <functional>
#include <optional>

#include "oracles/verdict.hpp"
#include "scenario/scenario.hpp"

namespace bbca::check {

// What is not given varies from case to case.
struct Shape {
  Protocol protocol = Protocol::broadcast;
  std::optional<std::uint32_t> nodes;    // From 4 to 10.
  std::optional<std::uint32_t> faulty;   // Up to f.
  std::optional<Signatures> signatures;  // Ed25519 in one case of a hundred.
  SetOf<Property> properties = SetOf<Property>::everything();
  // More than f faulty nodes break liveness just by staying silent, which would hide every fork.
  bool above_f_only_agreement = false;
};

using Trial = std::function<Verdict(const Scenario&)>;

struct Finding {
  Scenario scenario;
  Violation violation;
};

// Has RapidCheck try `cases` scenarios, and stops at the first violation. It then tries at most
// `shrink_budget` smaller ones, keeping those that violate the same property in no more steps.
// An exception from `trial` ends the search and is passed on.
std::optional<Finding> search(const Shape& shape, std::uint64_t seed, std::uint32_t cases,
                              const Trial& trial, std::uint64_t shrink_budget = 0);

}  // namespace bbca::check
