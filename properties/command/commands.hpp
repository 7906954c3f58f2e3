// The subcommands of bbca, apart from the parsing of their options. Each returns the exit code, or
// throws CannotRun.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "campaign/campaign.hpp"
#include "simulator/process.hpp"

namespace bbca::check {

inline constexpr int exit_held = 0;
inline constexpr int exit_violated = 1;
inline constexpr int exit_cannot_run = 2;
inline constexpr int exit_interrupted = 130;

struct CheckOptions {
  std::optional<Protocol> protocol;
  std::optional<std::uint32_t> nodes;
  std::optional<std::uint32_t> faulty;
  std::optional<std::uint64_t> cases;
  std::optional<std::uint64_t> seed;
  std::optional<std::uint32_t> jobs;
  std::optional<Signatures> signatures;
  std::optional<std::uint64_t> duration;  // Seconds.
  SetOf<Property> only;                   // Empty for all.
  std::uint32_t shard = 1;
  std::uint32_t shards = 1;
  std::string out = "counterexamples";
  bool json = false;
};

// Whose nodes are checked, if not the library's.
struct Subject {
  std::function<ProcessFactory()> make_nodes;  // Called once in each process that runs cases.
  SetOf<Protocol> protocols = SetOf<Protocol>::everything();
  std::function<void(Campaign&)> fit;  // To the speed of these nodes.
  std::string replay_arguments;        // What `bbca replay FILE` needs to run them.
};

int check(const CheckOptions& options, const Subject& subject = {});

struct ReplayOptions {
  std::string file;
  std::optional<std::string> html;
  std::optional<std::string> itf;
  bool json = false;
};

int replay(const ReplayOptions& options, const ProcessFactory& nodes = {});

// Returns the new file's path. If it cannot be written, the scenario goes to standard error.
std::string save(const Scenario& scenario, std::string_view label, const std::string& directory);

// Writes to standard output, and throws CannotRun if that fails.
void print(const std::string& text);

// Creates or replaces a file, and throws CannotRun if that fails.
void write_file(const std::string& path, const std::string& text);

}  // namespace bbca::check
