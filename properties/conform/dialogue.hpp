// The checker's side of the node protocol, with one process of a program.
#pragma once

#include <string>
#include <vector>

#include "conform/allowance.hpp"
#include "conform/child.hpp"

namespace bbca::check {

// The outputs of one step, without its `done`, and the lines that they came from.
struct Answer {
  std::vector<lines::Out> outputs;
  std::vector<std::string> text;
};

// These throw Failure. Those that read follow a call of Child::ask.
lines::Supports greet(Child& child);
void read_empty_answer(Child& child);
Answer read_answer(Child& child, Allowance& allowance);

// Reads another process's answer to the same input, which must mean the same as `first`.
void read_same_answer(Child& child, const Answer& first);

// How a refused line or step is reported.
Failure prints_something_else(const std::string& why);

}  // namespace bbca::check
