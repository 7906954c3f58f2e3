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
  std::uint64_t shrink_budget = Campaign().shrink_budget;
};

int check(const CheckOptions& options, const Subject& subject = {});

struct ReplayOptions {
  std::string file;
  bool json = false;
};

int replay(const ReplayOptions& options);

// Writes to standard output, and throws CannotRun if that fails.
void print(const std::string& text);

// Creates or replaces a file, and throws CannotRun if that fails.
void write_file(const std::string& path, const std::string& text);

}  // namespace bbca::check
