// Notes which of the simplified chain's own paths a run has taken. It judges nothing.
#pragma once

#include <vector>

#include "oracles/verdict.hpp"
#include "simulator/observer.hpp"

namespace bbca::check {

class DirectSituations {
 public:
  DirectSituations(const Evidence& evidence, Verdict& verdict)
      : evidence_(evidence), reached_(verdict.reached), reports_(evidence.thresholds().n) {}

  void on_step(const Step& step);

 private:
  // A node's latest new-view message.
  struct Report {
    View view = 0;
    View certified = 0;
  };

  void on_send(const Step& step, const Message& message);
  void on_proposal(const Step& step, const Proposal& proposal);
  void on_locked(const Step& step);

  const Evidence& evidence_;
  SetOf<Situation>& reached_;
  std::vector<Report> reports_;
};

}  // namespace bbca::check
