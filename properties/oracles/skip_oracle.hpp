// The simplified chain's safety, stated over certificates that anyone could assemble: no block that
// can be certified skips a view that can be completed. A breach is a fork that only awaits
// delivery.
#pragma once

#include <map>
#include <set>

#include "oracles/verdict.hpp"
#include "simulator/observer.hpp"

namespace bbca::check {

class SkipOracle {
 public:
  SkipOracle(const Evidence& evidence, Verdict& verdict) : evidence_(evidence), verdict_(verdict) {}

  void on_step(const Step& step);

 private:
  void on_vote(const Vote& vote);
  void check(View view);

  const Evidence& evidence_;
  Verdict& verdict_;
  std::set<View> completable_;
  std::map<View, const KnownBlock*> skipped_by_;
};

}  // namespace bbca::check
