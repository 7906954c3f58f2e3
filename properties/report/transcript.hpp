// A run in words.
#pragma once

#include <string>
#include <vector>

#include "oracles/verdict.hpp"
#include "simulator/observer.hpp"

namespace bbca::check {

struct Trace {
  Scenario scenario;
  std::vector<Step> steps;
  Verdict verdict;
};

Trace record_trace(const Scenario& scenario, const ProcessFactory& correct = {});

// "chain, n = 4 (f = 1, quorum 3), faulty: n3, ideal signatures".
std::string describe_setting(const Scenario& scenario);

// "n2 probes: noadopt", without the step's number.
std::string describe_step(const Scenario& scenario, const Step& step);

// The setting, the numbered steps and the verdict.
std::string transcript(const Trace& trace);

}  // namespace bbca::check
