#include "conform/program.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <map>

#include "conform/dialogue.hpp"
#include "conform/interpreter.hpp"
#include "scenario/text.hpp"

namespace bbca::check {
namespace {

std::string set_out(std::string_view errors) {
  if (errors.empty()) return "Its standard error is empty.";
  std::string text = "The end of its standard error:";
  while (!errors.empty()) {
    const std::size_t end = std::min(errors.find('\n'), errors.size() - 1) + 1;
    text += "\n  | " + printable(errors.substr(0, errors[end - 1] == '\n' ? end - 1 : end), end);
    errors.remove_prefix(end);
  }
  return text;
}

}  // namespace

struct Program::Shared {
  ProgramOptions options;
  std::string errors;
  Descriptor failure{memfd_create("bbca", MFD_CLOEXEC)};  // A file, so that workers share it.

  // Records the failure, and returns its full report.
  std::string report(const Failure& cause, Child& child, const std::string& input) {
    child.linger();
    errors = child.standard_error();
    std::string text = fmt::format("the program {}\n  {}\n{}", cause.what(), printable(input, 300),
                                   set_out(errors));
    std::ignore = pwrite(failure.number(), text.c_str(), text.size() + 1, 0);
    return text;
  }
};

namespace {

using ChildPtr = std::unique_ptr<Child>;  // Null until it is needed, and after it has failed.

// The processes, which serve one run after another.
struct Pool {
  std::shared_ptr<Program::Shared> shared;
  std::map<NodeId, ChildPtr> seats;
  ChildPtr witness;
  std::uint64_t runs = 0;
  std::weak_ptr<Allowance> allowance;  // Lives as long as a run's nodes do.
};

// In each run one node has a witness: a second process, with another past, that is given the same
// inputs and must give the same outputs.
class ExternalProcess final : public Process {
 public:
  ExternalProcess(std::shared_ptr<Pool> pool, std::shared_ptr<Allowance> allowance,
                  const Scenario& scenario, NodeId node, bool witnessed)
      : pool_(std::move(pool)),
        allowance_(std::move(allowance)),
        scenario_(scenario),
        node_(node),
        child_(pool_->seats[node]),
        witness_(witnessed ? &pool_->witness : nullptr),
        interpreter_(scenario) {}

  Effects step(Ticks now, const Input& input) override {
    if (!std::exchange(was_reset_, true)) {
      reset(child_);
      if (witness_ != nullptr) reset(*witness_);
    }
    const std::string line = lines::input(now, input);
    Answer answer;
    Effects effects;
    with(child_, line, [&](Child& child) {
      child.ask(line);
      answer = read_answer(child, *allowance_);
      pool_->shared->errors = child.standard_error();
      try {
        effects = interpreter_.effects_of(input, std::move(answer.outputs));
      } catch (const BadLine& error) {
        throw prints_something_else(error.what());
      }
    });
    if (witness_ == nullptr) return effects;
    with(*witness_, line, [&](Child& child) {
      child.ask(line);
      read_same_answer(child, answer);
    });
    return effects;
  }

 private:
  void reset(ChildPtr& process) {
    if (!process) {
      const ProgramOptions& options = pool_->shared->options;
      process = std::make_unique<Child>(options.command, options.timeout);
      with(process, lines::hello(), greet);
    }
    const std::string line = lines::reset(scenario_, node_);
    with(process, line, [&](Child& child) {
      child.ask(line);
      read_empty_answer(child);
    });
  }

  // A process that fails, or is interrupted in a step, is of no more use.
  void with(ChildPtr& process, const std::string& line, const auto& talk) {
    ChildPtr child = std::move(process);
    try {
      talk(*child);
    } catch (const Failure& failure) {
      const std::string report =
          pool_->shared->report(failure, *child, fmt::format("input to n{}: {}", node_, line));
      if (dynamic_cast<const Crash*>(&failure) == nullptr) throw Misbehaviour(report, &scenario_);
      throw std::runtime_error(std::string("the program ") + failure.what());
    }
    process = std::move(child);
  }

  std::shared_ptr<Pool> pool_;
  std::shared_ptr<Allowance> allowance_;
  const Scenario& scenario_;
  NodeId node_;
  ChildPtr& child_;
  ChildPtr* witness_;
  Interpreter interpreter_;
  bool was_reset_ = false;
};

std::unique_ptr<Process> seat(const std::shared_ptr<Pool>& pool, const Scenario& scenario,
                              NodeId node) {
  const std::size_t stride = pool->shared->options.mixed ? 2 : 1;
  const NodeSet correct = scenario.correct_nodes();
  const std::size_t rank = (correct & first_nodes(node)).count();
  if (rank % stride != 0) return nullptr;
  if (rank == 0) ++pool->runs;
  const auto allowance = rank == 0 ? std::make_shared<Allowance>(scenario) : pool->allowance.lock();
  pool->allowance = allowance;
  const std::size_t seated = (correct.count() + stride - 1) / stride;
  return std::make_unique<ExternalProcess>(pool, allowance, scenario, node,
                                           rank / stride == (pool->runs - 1) % seated);
}

}  // namespace

Misbehaviour::Misbehaviour(const std::string& what, const Scenario* during)
    : CannotRun(what),
      scenario(during == nullptr ? nullptr : std::make_shared<Scenario>(*during)) {}

Program::Program(ProgramOptions options) : shared_(std::make_shared<Shared>()) {
  shared_->options = std::move(options);
}

lines::Supports Program::supports() const {
  Child child(shared_->options.command, shared_->options.timeout);
  try {
    return greet(child);
  } catch (const Failure& failure) {
    throw Misbehaviour(shared_->report(failure, child, "input: " + lines::hello()), nullptr);
  }
}

ProcessFactory Program::nodes() const {
  return [pool = std::make_shared<Pool>(Pool{shared_})](const Scenario& scenario, NodeId node) {
    return seat(pool, scenario, node);
  };
}

std::string Program::standard_error() const { return set_out(shared_->errors); }

std::string Program::latest_failure() const {
  std::string text(std::size_t{1} << 16U, '\0');
  std::ignore = pread(shared_->failure.number(), text.data(), text.size() - 1, 0);
  return text.substr(0, text.find('\0'));
}

}  // namespace bbca::check
