// How much the program's nodes may print in one run. A storm of well-formed messages breaks no
// rule in any one step, so it is measured against what the library prints in the same scenario.
#pragma once

#include "conform/lines.hpp"

namespace bbca::check {

class Allowance {
 public:
  explicit Allowance(const Scenario& scenario);

  // Throws Failure once it is used up.
  void spend(const lines::Out& output, std::size_t bytes);

 private:
  const Scenario& scenario_;
  std::uint64_t spent_ = 0;
  std::uint64_t limit_;
  std::optional<std::uint64_t> reference_;  // Worked out only if the rest does not suffice.
};

}  // namespace bbca::check
