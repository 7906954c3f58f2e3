// Plays a scenario. The same scenario and the same nodes give the same steps on any machine.
#pragma once

#include <vector>

#include "simulator/limits.hpp"
#include "simulator/observer.hpp"

namespace bbca::check {

// A steady load for a chain. At each tick after GST every correct node is handed a payload twice:
// before anything else that happens then, and after it.
using Load = std::function<Bytes(Ticks now)>;

// `evidence` is fresh, names the scenario, and is up to date whenever an observer is called.
// `correct` makes the correct nodes; if it is empty or returns null, they are the library's.
void simulate(Evidence& evidence, const std::vector<Observer*>& observers,
              const ProcessFactory& correct = {}, const Load& load = {}, Limits limits = {});

}  // namespace bbca::check
