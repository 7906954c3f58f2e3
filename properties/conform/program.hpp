// Somebody else's implementation, as the simulator's correct nodes.
#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include "conform/lines.hpp"

namespace bbca::check {

struct ProgramOptions {
  std::vector<std::string> command;
  std::chrono::seconds timeout{5};  // For a step.
  bool mixed = false;               // Every second correct node is the library's.
};

// The program hung, flooded, printed something else or was not repeatable. A crash in a run is not
// this, but a violation of no-crash, which can be shrunk.
class Misbehaviour : public CannotRun {
 public:
  Misbehaviour(const std::string& what, const Scenario* scenario);
  std::shared_ptr<const Scenario> scenario;  // Null if no run had begun.
};

class Program {
 public:
  explicit Program(ProgramOptions options);

  // Starts a process just to ask. Throws CannotRun.
  lines::Supports supports() const;

  // Starts processes as they are needed, and keeps them for as long as the result lives.
  ProcessFactory nodes() const;

  // What the process that took the last step wrote to standard error, set out for the reader.
  std::string standard_error() const;

  // The latest failure with its standard error, also if a worker process met it. Empty if none.
  std::string latest_failure() const;

  struct Shared;

 private:
  std::shared_ptr<Shared> shared_;
};

}  // namespace bbca::check
