// The ways to make a scenario simpler. RapidCheck tries them, and keeps those that still fail.
#pragma once

#include <functional>
#include <vector>

#include "scenario/scenario.hpp"

namespace bbca::check {

using Edit = std::function<void(Scenario&)>;

// The boldest first. Each changes the scenario, and no sequence of them goes on for ever.
std::vector<Edit> simplifications(const Scenario& scenario);

}  // namespace bbca::check
