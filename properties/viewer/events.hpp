// What the page and the ITF export tell of a step, beside its sentence.
#pragma once

#include <string>
#include <vector>

#include "report/transcript.hpp"

namespace bbca::check {

struct Event {
  enum class Kind : std::uint8_t {
    timeout,
    enter,
    echo,
    ready,
    adopt,
    noadopt,
    complete,
    deliver,
    commit,
    refuse,
  };
  Kind kind{};
  View view = 0;      // Or the primitive's instance. A refusal has none.
  std::string value;  // As the transcript names it.
  BlockPtr block;     // What is delivered or committed: a Commit gives one event a block.
};
constexpr auto names(Event::Kind) {
  return std::array{"timeout", "enter",    "echo",    "ready",  "adopt",
                    "noadopt", "complete", "deliver", "commit", "refuse"};
}

// One list for each step. Throws CannotRun for a trace that is too long to export.
std::vector<std::vector<Event>> events_of(const Trace& trace);

}  // namespace bbca::check
