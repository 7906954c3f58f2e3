// The commands that run another program, and the one that such a program imitates.
#include <fmt/core.h>

#include <iostream>

#include "command/conform.hpp"
#include "conform/program.hpp"
#include "conform/serve.hpp"
#include "scenario/text.hpp"

namespace bbca::check {
namespace {

// A program in Python, with Ed25519, gets through these in well under a minute.
struct Effort {
  std::uint64_t cases;
  std::uint64_t shrink_budget;
};
constexpr Effort primitive_effort{400, 400};
constexpr Effort chain_effort{40, 150};

ProgramOptions program_of(const ConformOptions& options) {
  if (options.command.empty()) throw CannotRun("name the program to run after --");
  ProgramOptions program{.command = options.command, .mixed = options.mixed};
  if (options.timeout) program.timeout = std::chrono::seconds(*options.timeout);
  return program;
}

std::string replay_arguments(const ConformOptions& options) {
  std::string text = options.mixed ? " --mixed" : "";
  if (options.timeout) text += fmt::format(" --timeout {}", *options.timeout);
  text += " --";
  for (const std::string& word : options.command) text += " " + shell_word(word);
  return text;
}

template <typename Enum>
void require(const SetOf<Enum>& supported, Enum wanted) {
  if (supported.has(wanted)) return;
  throw CannotRun(
      fmt::format(R"(the program does not list {} in its answer to "hello")", name_of(wanted)));
}

void mention_left_out(const SetOf<Protocol>& supported) {
  std::string names;
  for (std::size_t i = 0; i < supported.size(); ++i) {
    if (!supported[i]) names.append(names.empty() ? "" : ", ").append(names_of<Protocol>[i]);
  }
  if (names.empty()) return;
  fmt::print(stderr, "bbca: left out, since the program does not support them: {}\n", names);
}

int with_standard_error(int exit_code, const Program& program) {
  if (exit_code == exit_violated) {
    fmt::print(stderr, "bbca: this is about the program's process that ran last. {}\n",
               program.standard_error());
  }
  return exit_code;
}

}  // namespace

int conform(CheckOptions check_options, const ConformOptions& options) {
  const Program program(program_of(options));
  const lines::Supports supports = program.supports();
  if (!check_options.signatures) {
    check_options.signatures =
        supports.signatures.has(Signatures::ed25519) ? Signatures::ed25519 : Signatures::ideal;
  }
  require(supports.signatures, *check_options.signatures);
  if (check_options.protocol) {
    require(supports.protocols, *check_options.protocol);
  } else {
    mention_left_out(supports.protocols);
  }

  const auto fit = [&](Campaign& campaign) {
    const Effort effort =
        traits(campaign.shape.protocol).is_chain ? chain_effort : primitive_effort;
    if (!check_options.cases && !check_options.duration) campaign.cases = effort.cases;
    campaign.shrink_budget = options.shrink.value_or(effort.shrink_budget);
  };
  const Subject subject{[&] { return program.nodes(); }, supports.protocols, fit,
                        replay_arguments(options)};
  try {
    return with_standard_error(check(check_options, subject), program);
  } catch (const Misbehaviour& error) {
    const std::string path = save(*error.scenario, "misbehaviour", check_options.out);
    if (path.empty()) throw;
    throw CannotRun(fmt::format("{}\nTo see it again: bbca replay {}{}", error.what(),
                                shell_word(path), subject.replay_arguments));
  } catch (const NotRepeatable& error) {
    const std::string failure = program.latest_failure();
    throw CannotRun(fmt::format("{}\n{}", error.what(),
                                failure.empty() ? program.standard_error() : "Before, " + failure));
  }
}

int replay(const ReplayOptions& replay_options, const ConformOptions& options) {
  const Program program(program_of(options));
  const lines::Supports supports = program.supports();
  const auto nodes = [&, make = program.nodes()](const Scenario& scenario, NodeId node) {
    require(supports.protocols, scenario.protocol);
    require(supports.signatures, scenario.signatures);
    return make(scenario, node);
  };
  return with_standard_error(replay(replay_options, nodes), program);
}

int node() {
  std::ios::sync_with_stdio(false);
  serve(std::cin, std::cout);
  return exit_held;
}

}  // namespace bbca::check
