// Turns what a program printed in a step into effects. It refuses what the node protocol does not
// allow there, and so whatever gets past it is safe to hand to the simulator and the oracles.
#pragma once

#include <map>
#include <vector>

#include "conform/lines.hpp"

namespace bbca::check {

// For one node in one run.
class Interpreter {
 public:
  explicit Interpreter(const Scenario& scenario);

  // `outputs` has no Done. Throws BadLine.
  Effects effects_of(const Input& input, std::vector<lines::Out> outputs);

 private:
  void learn_blocks(const Message& message);
  Effect effect_of(lines::Out output);
  const BlockPtr& block(const Digest& digest, const char* verb) const;
  void check_send(const Send& send) const;
  void check_node(NodeId node) const;
  void check_timer(const SetTimer& timer);
  void check_view(View view) const;
  void check_answers(const Input& input, const Effects& effects) const;
  void require_chain(const char* type) const;

  const Scenario& scenario_;
  std::map<Digest, BlockPtr> blocks_;  // All that it has received or sent.
  View view_ = 0;
  View highest_known_ = 0;  // That it has entered, or received a message about.
};

}  // namespace bbca::check
