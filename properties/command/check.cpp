#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <limits>
#include <random>
#include <thread>

#include "command/commands.hpp"
#include "evidence/describe.hpp"
#include "oracles/judge.hpp"
#include "report/summary.hpp"
#include "scenario/errors.hpp"
#include "scenario/file.hpp"

namespace bbca::check {
namespace {

// One line on standard error, and only on a terminal.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (on_terminal_) std::fputs("\r\033[K", stderr);
  }

  void show(Protocol protocol, const Tally& tally) {
    const auto now = std::chrono::steady_clock::now();
    if (!on_terminal_ || now - shown_ < std::chrono::milliseconds(200)) return;
    shown_ = now;
    fmt::print(stderr, "\r\033[K{}: {} cases, no violation", name_of(protocol), tally.cases);
  }

 private:
  bool on_terminal_ = isatty(STDERR_FILENO) == 1;
  std::chrono::steady_clock::time_point shown_;
};

void require_sensible(const CheckOptions& options) {
  const std::uint32_t most_nodes = options.nodes.value_or(10);
  if (options.faulty >= most_nodes) {
    throw CannotRun(
        fmt::format("--faulty {} leaves no correct node among {}", *options.faulty, most_nodes));
  }
  if (options.shards > 1 && !options.seed) {
    throw CannotRun("--shard needs --seed, so that all shards belong to one campaign");
  }
  std::error_code unknown;
  if (std::filesystem::exists(options.out, unknown) &&
      !std::filesystem::is_directory(options.out, unknown)) {
    throw CannotRun("--out " + options.out + " is not a directory");
  }
}

std::vector<Protocol> protocols_of(const CheckOptions& options, const Subject& subject,
                                   const SetOf<Property>& judged) {
  std::vector<Protocol> protocols;
  for (std::size_t i = 0; i < count_of<Protocol>; ++i) {
    const auto protocol = static_cast<Protocol>(i);
    if (options.protocol.value_or(protocol) == protocol && subject.protocols.has(protocol) &&
        (properties_of(protocol) & judged).any()) {
      protocols.push_back(protocol);
    }
  }
  if (protocols.empty()) throw CannotRun("--only names no property of that protocol");
  return protocols;
}

bool is_default_run(const CheckOptions& options) {
  return !options.nodes && !options.faulty && !options.cases && !options.signatures &&
         !options.duration && options.only.none() && options.shards == 1;
}

Campaign campaign_of(const CheckOptions& options, const Subject& subject, const Shape& shape,
                     std::uint64_t seed) {
  const std::uint64_t unbounded = std::numeric_limits<std::int64_t>::max();
  Campaign campaign{
      .shape = shape,
      .seed = seed,
      .cases = options.cases.value_or(options.duration ? unbounded
                                                       : traits(shape.protocol).default_cases),
      .jobs = options.jobs.value_or(std::clamp(std::thread::hardware_concurrency(), 1U, 16U)),
      .shard = options.shard - 1,
      .shards = options.shards};
  if (subject.fit) subject.fit(campaign);
  if (subject.make_nodes) {
    campaign.make_trial = [&subject]() -> Trial {
      return [nodes = subject.make_nodes()](const Scenario& scenario) {
        return judge(scenario, nodes);
      };
    };
  }
  return campaign;
}

// Looks for a disagreement first, and for whatever else breaks only if there is none.
CampaignResult run_above_f(Campaign campaign) {
  if (campaign.seconds) *campaign.seconds /= 2;
  campaign.shape.above_f_only_agreement = true;
  CampaignResult first = run_campaign(campaign);
  if (first.finding || interrupted()) return first;
  campaign.shape.above_f_only_agreement = false;
  CampaignResult second = run_campaign(campaign);
  second.seconds += first.seconds;
  return second;
}

}  // namespace

// The name comes from the content, so that no other counterexample is overwritten.
std::string save(const Scenario& scenario, std::string_view label, const std::string& directory) {
  const std::string text = format_scenario(scenario);
  const Digest digest = sha256(Bytes(text.begin(), text.end()));
  const auto path =
      std::filesystem::path(directory) / fmt::format("{}-{}-{}.json", name_of(scenario.protocol),
                                                     label, hex(ByteView(digest).first(4)));
  std::error_code reported_below;
  std::filesystem::create_directories(directory, reported_below);
  try {
    write_file(path, text);
  } catch (const CannotRun& error) {
    fmt::print(stderr, "bbca: {}; here is the scenario:\n{}", error.what(), text);
    return "";
  }
  return path;
}

int check(const CheckOptions& options, const Subject& subject) {
  require_sensible(options);
  stop_on_interrupt();
  Summary summary;
  summary.seed = options.seed.value_or(std::random_device()());
  const auto asked = options.only.any() ? options.only : SetOf<Property>::everything();
  const std::vector<Protocol> protocols = protocols_of(options, subject, asked);
  summary.judged = asked;
  summary.judged.add(Property::no_crash);
  const bool above_f =
      options.only.none() && options.faulty > Thresholds(options.nodes.value_or(4)).f;

  std::optional<Finding> finding;
  for (const Protocol protocol : protocols) {
    const Shape shape{protocol, options.nodes, options.faulty, options.signatures, asked};
    Campaign campaign = campaign_of(options, subject, shape, summary.seed);
    if (options.duration) {
      campaign.seconds =
          static_cast<double>(*options.duration) / static_cast<double>(protocols.size());
    }
    ProgressLine progress;
    campaign.on_progress = [&](const Tally& tally) { progress.show(protocol, tally); };
    const CampaignResult result = above_f ? run_above_f(campaign) : run_campaign(campaign);
    summary.columns.push_back({protocol, result.tally, result.seconds});
    finding = result.finding;
    if (finding || interrupted()) break;
  }

  summary.interrupted = interrupted();
  if (finding) {
    forget_interrupt();  // What was found is still worth showing.
    summary.counterexample =
        record_trace(finding->scenario, subject.make_nodes ? subject.make_nodes() : nullptr);
    if (summary.counterexample->verdict.violation != finding->violation) {
      throw NotRepeatable(
          fmt::format("the nodes behave differently on replay: they violated {} ({}), and "
                      "not in the same way when run again",
                      name_of(finding->violation.property), finding->violation.cause));
    }
    summary.saved_as = save(finding->scenario, name_of(finding->violation.property), options.out);
    summary.replay_arguments = subject.replay_arguments;
  } else if (is_default_run(options) && !summary.interrupted) {
    summary.never_reached = never_reached(summary);
  }
  print(options.json ? summary_json(summary) : summary_text(summary));
  if (finding) return exit_violated;
  if (!summary.ok())
    throw CannotRun("the run shows too little: no case reached " + summary.never_reached.front());
  return summary.interrupted ? exit_interrupted : exit_held;
}

}  // namespace bbca::check
