// Notes which of the chain's rarer paths a run has taken. It judges nothing.
#pragma once

#include <vector>

#include "oracles/log_oracle.hpp"

namespace bbca::check {

class ChainSituations {
 public:
  ChainSituations(const Evidence& evidence, const LogOracle& log, Verdict& verdict)
      : evidence_(evidence),
        log_(log),
        reached_(verdict.reached),
        nodes_(evidence.thresholds().n) {}

  void on_step(const Step& step);
  void finish();

 private:
  struct Progress {
    View view = 0;
    View committed = 0;
    bool was_far_behind = false;
  };

  void on_send(const Message& message);
  void on_enter(Progress& node, View view);
  void on_commit(Progress& node, const Commit& commit);

  const Evidence& evidence_;
  const LogOracle& log_;
  SetOf<Situation>& reached_;
  std::vector<Progress> nodes_;
};

}  // namespace bbca::check
