// Runs a scenario under all its oracles. They see inputs and effects, and never a node's fields.
#pragma once

#include "oracles/verdict.hpp"
#include "simulator/observer.hpp"

namespace bbca::check {

// The run stops at the first violation. `also` sees each step after the oracles.
Verdict judge(const Scenario& scenario, const ProcessFactory& correct = {},
              Observer* also = nullptr);

}  // namespace bbca::check
