// The result of a check, for people and for programs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "campaign/campaign.hpp"
#include "report/transcript.hpp"

namespace bbca::check {

struct Summary {
  struct Column {
    Protocol protocol{};
    Tally tally;
    double seconds = 0;
  };

  std::uint64_t seed = 0;
  SetOf<Property> judged;
  std::vector<Column> columns;
  std::optional<Trace> counterexample;
  std::string saved_as;
  std::string replay_arguments;
  std::vector<std::string> never_reached;  // Filled in for a default run only.
  bool interrupted = false;

  bool ok() const { return !counterexample && never_reached.empty(); }
};

// "chain: eviction" for each situation that no case reached, and each premise that never held.
std::vector<std::string> never_reached(const Summary& summary);

std::string summary_text(const Summary& summary);

// Each is one object on one line.
std::string summary_json(const Summary& summary);
std::string trace_json(const Trace& trace);

}  // namespace bbca::check
