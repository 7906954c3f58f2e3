// Plays a scenario. The same scenario and the same nodes give the same steps on any machine.
#pragma once

#include <vector>

#include "simulator/observer.hpp"

namespace bbca::check {

// A run that handles more messages than this is refused with CannotRun.
inline constexpr std::uint64_t max_messages_per_run = 20'000'000;

// `evidence` is fresh, names the scenario, and is up to date whenever an observer is called.
// `correct` makes the correct nodes; if it is empty or returns null, they are the library's.
void simulate(Evidence& evidence, const std::vector<Observer*>& observers,
              const ProcessFactory& correct = {});

}  // namespace bbca::check
