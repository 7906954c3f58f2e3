// A node as the simulator sees it: inputs go in and effects come out.
#pragma once

#include <functional>
#include <memory>
#include <variant>

#include "evidence/evidence.hpp"

namespace bbca::check {

namespace inputs {

struct Start {};

struct Receive {
  NodeId from = 0;
  MessagePtr message;
  std::uint64_t sent_in = 0;  // The number of the step that sent it; 0 from a faulty node.
};

// A node must ignore a broadcast that it may not make.
struct Broadcast {
  InstanceId bid;
  Bytes value;
};

// The answer is a Probed effect.
struct Probe {
  InstanceId bid;
};

struct Timeout {
  View view = 0;
};

struct Payload {
  Bytes bytes;
  bool queued = false;
};

}  // namespace inputs

using Input = std::variant<inputs::Start, inputs::Receive, inputs::Broadcast, inputs::Probe,
                           inputs::Timeout, inputs::Payload>;

class Process {
 public:
  virtual ~Process() = default;

  // CannotRun ends the whole check. Any other exception violates no-crash.
  virtual Effects step(Ticks now, const Input& input) = 0;
};

using ProcessFactory = std::function<std::unique_ptr<Process>(const Scenario&, NodeId)>;

// The library, for the scenario's protocol, committee and settings.
std::unique_ptr<Process> reference_process(const Scenario& scenario, const Identity& identity);

}  // namespace bbca::check
