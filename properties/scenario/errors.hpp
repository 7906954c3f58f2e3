#pragma once

#include <stdexcept>

namespace bbca::check {

// Bad input, or anything else that is no verdict on the protocol. The command exits 2.
class CannotRun : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace bbca::check
