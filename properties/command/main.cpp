// The bbca command. All use of CLI11.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>
#include <iostream>
#include <limits>
#include <string>

#include "command/commands.hpp"
#include "command/conform.hpp"
#include "command/latency.hpp"
#include "scenario/errors.hpp"
#include "scenario/text.hpp"

namespace bbca::check {
namespace {

// CLI11 would read -1 as 2^64-1, 010 as 8, and too large a number as the largest.
template <typename Number>
Number whole_number(const std::string& flag, const std::string& text, Number least, Number most) {
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value < least || value > most) {
    throw CannotRun(flag + " takes a whole number from " + std::to_string(least) + " to " +
                    std::to_string(most) + ", not '" + printable(text, 40) + "'");
  }
  return value;
}

template <typename Enum>
Enum choice(const std::string& flag, const std::string& text) {
  if (const auto value = named<Enum>(text)) return *value;
  throw CannotRun(flag + " takes one of " + all_names<Enum>() + ", not '" + printable(text, 40) +
                  "'");
}

void add_text(CLI::App& command, const std::string& flag, const char* placeholder,
              const std::string& help, const std::function<void(const std::string&)>& use) {
  command.add_option_function<std::string>(flag, use, help)->type_name(placeholder);
}

template <typename Number>
void add_number(CLI::App& command, const std::string& flag, const char* placeholder,
                std::optional<Number>& target, std::type_identity_t<Number> least,
                std::type_identity_t<Number> most, const std::string& help) {
  add_text(command, flag, placeholder, help, [=, &target](const std::string& text) {
    target = whole_number(flag, text, least, most);
  });
}

template <typename Enum>
void add_choice(CLI::App& command, const std::string& flag, std::optional<Enum>& target,
                const std::string& otherwise) {
  add_text(command, flag, "NAME", all_names<Enum>() + " (default: " + otherwise + ")",
           [=, &target](const std::string& text) { target = choice<Enum>(flag, text); });
}

void add_check_options(CLI::App& command, CheckOptions& options, const char* protocols,
                       const char* signatures) {
  add_choice(command, "--protocol", options.protocol, protocols);
  add_number(command, "--nodes", "N", options.nodes, 1, max_nodes,
             "Committee size (default: 4 to 10)");
  add_number(command, "--faulty", "K", options.faulty, 0, max_nodes - 1,
             "Faulty nodes; more than f shows what breaks (default: up to f)");
  add_number(command, "--cases", "C", options.cases, 1, 1'000'000'000'000,
             "Cases for each protocol (default: enough for a run of under a minute)");
  add_number(command, "--seed", "S", options.seed, 0, std::numeric_limits<std::uint64_t>::max(),
             "The same seed gives the same result (default: random)");
  add_number(command, "--jobs", "J", options.jobs, 1, 256, "Processes (default: one a core)");
  add_choice(command, "--signatures", options.signatures, signatures);
  add_number(command, "--duration", "SECONDS", options.duration, 1, 100'000'000,
             "Run for this long, shared among the protocols");
  add_text(command, "--shard", "I/N", "Run part I, from 1, of a campaign split N ways",
           [&](const std::string& text) {
             const auto slash = text.find('/');
             if (slash == std::string::npos) throw CannotRun("--shard takes I/N, such as 2/8");
             options.shards = whole_number("--shard's N", text.substr(slash + 1), 1U, 1'000'000U);
             options.shard = whole_number("--shard's I", text.substr(0, slash), 1U, options.shards);
           });
  add_text(command, "--only", "NAME,...", "Judge these properties alone",
           [&](const std::string& text) {
             for (const auto& name : CLI::detail::split(text, ','))
               options.only.add(choice<Property>("--only", name));
           });
  command
      .add_option("--out", options.out, "Where to save a counterexample (default: counterexamples)")
      ->type_name("DIR");
  command.add_flag("--json", options.json, "Print one JSON object");
}

void add_program_options(CLI::App& command, ConformOptions& options) {
  command.add_flag("--mixed", options.mixed, "Make every second correct node the reference");
  add_number(command, "--timeout", "SECONDS", options.timeout, 1, 86'400,
             "How long the program may take to start, or for a step (default: 5)");
}

int run(int argc, char** argv) {
  // What follows -- is another program's command line, which CLI11 would split at commas.
  char** const own_end = std::find(argv, argv + argc, std::string_view("--"));
  const bool names_program = own_end != argv + argc;
  ConformOptions conform_options;
  if (names_program) conform_options.command.assign(own_end + 1, argv + argc);

  CLI::App app("Checks BBCA and BBCA-Chain under adversarial schedules.", "bbca");
  app.set_version_flag("--version", BBCA_VERSION);
  app.footer("Exit codes: 0 all held; 1 a property was violated; 2 bad usage or input.");
  app.require_subcommand(0, 1);
  int exit_code = exit_cannot_run;

  CheckOptions check_options;
  CLI::App& check_command =
      *app.add_subcommand("check", "Check the properties on random scenarios");
  add_check_options(check_command, check_options, "all", "some of each");
  check_command.callback([&] { exit_code = check(check_options); });

  ReplayOptions replay_options;
  CLI::App& replay_command = *app.add_subcommand("replay", "Run a saved scenario, step by step");
  replay_command.add_option("FILE", replay_options.file, "The scenario")->required();
  add_text(replay_command, "--html", "OUT", "Write a page that shows the run",
           [&](const std::string& path) { replay_options.html = path; });
  add_text(replay_command, "--itf", "OUT", "Write the run in the Informal Trace Format",
           [&](const std::string& path) { replay_options.itf = path; });
  replay_command.add_flag("--json", replay_options.json, "Print one JSON object");
  add_program_options(replay_command, conform_options);
  replay_command.footer("End with -- COMMAND... to run that program as the correct nodes.");
  replay_command.callback([&] {
    const bool external = names_program || conform_options.mixed || conform_options.timeout;
    exit_code = external ? replay(replay_options, conform_options) : replay(replay_options);
  });

  CLI::App& conform_command = *app.add_subcommand(
      "conform", "Check another implementation: conform [OPTIONS] -- COMMAND...");
  add_check_options(conform_command, check_options, "all that the program supports", "ed25519");
  add_program_options(conform_command, conform_options);
  add_number(conform_command, "--shrink", "RUNS", conform_options.shrink, 0, 1'000'000'000,
             "Runs to spend on shrinking (default: 400; for a chain, 150)");
  conform_command.footer("End with -- COMMAND..., a program that speaks spec/node-protocol.md.");
  conform_command.callback([&] { exit_code = conform(check_options, conform_options); });

  app.add_subcommand("node", "Be the reference node, on standard input and output")->callback([&] {
    exit_code = node();
  });

  app.parse_complete_callback([&] {
    if (names_program && !conform_command && !replay_command) {
      throw CannotRun("only conform and replay take a command after --");
    }
  });

  LatencyOptions latency_options;
  CLI::App& latency_command =
      *app.add_subcommand("latency", "Measure trips, messages and bytes, as in the paper's tables");
  add_choice(latency_command, "--table", latency_options.table, "no-faults");
  add_number(latency_command, "--nodes", "N", latency_options.nodes, fewest_measured_nodes,
             most_measured_nodes, "Committee size (default: 4; for scaling 4, 10, 31 and 100)");
  latency_command.add_flag("--json", latency_options.json, "Print one JSON list of rows");
  latency_command.callback([&] { exit_code = latency(latency_options); });

  try {
    app.parse(static_cast<int>(own_end - argv), argv);
  } catch (const CLI::ParseError& error) {
    if (app.exit(error) == 0) return exit_held;
    if (conform_command && !names_program) std::cerr << "The program to check goes after --.\n";
    return exit_cannot_run;
  }
  if (app.get_subcommands().empty()) std::cerr << app.help();
  return exit_code;
}

}  // namespace
}  // namespace bbca::check

int main(int argc, char** argv) {
  try {
    return bbca::check::run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "bbca: " << error.what() << '\n';
    return bbca::check::exit_cannot_run;
  }
}
