#include "report/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "scenario/text.hpp"

namespace bbca::check {
namespace {

using Column = Summary::Column;
using Cell = std::function<std::optional<std::string>(const Column&)>;

// A row that applies to no protocol is left out.
std::string row(const Summary& summary, const std::string& label, const Cell& cell) {
  std::string text = fmt::format("{:<30}", label);
  bool applies = false;
  for (const Column& column : summary.columns) {
    const auto value = cell(column);
    applies = applies || value;
    const std::size_t width = std::max<std::size_t>(name_of(column.protocol).size(), 10);
    text += fmt::format("  {:>{}}", value.value_or("-"), width);
  }
  return applies ? text + "\n" : "";
}

// `count(column, index)` is null where the property or situation does not apply.
template <typename Enum>
std::string rows(const Summary& summary, const auto& count) {
  std::string text;
  for (std::size_t i = 0; i < count_of<Enum>; ++i) {
    text += row(summary, fmt::format("  {}", names_of<Enum>[i]), [&](const Column& column) {
      const std::uint64_t* value = count(summary, column, i);
      return value == nullptr ? std::nullopt : std::optional(std::to_string(*value));
    });
  }
  return text;
}

const std::uint64_t* premise_count(const Summary& summary, const Column& column, std::size_t i) {
  const bool applies = properties_of(column.protocol)[i] && summary.judged[i];
  return applies ? &column.tally.premise_held.at(i) : nullptr;
}

const std::uint64_t* reached_count(const Summary&, const Column& column, std::size_t i) {
  return situations_of(column.protocol)[i] ? &column.tally.reached.at(i) : nullptr;
}

template <typename Enum>
void list_zeros(const Summary& summary, const auto& count, std::vector<std::string>& zeros) {
  for (const Column& column : summary.columns) {
    for (std::size_t i = 0; i < count_of<Enum>; ++i) {
      const std::uint64_t* value = count(summary, column, i);
      if (value == nullptr || *value > 0) continue;
      zeros.push_back(fmt::format("{}: {}", name_of(column.protocol), names_of<Enum>[i]));
    }
  }
}

std::string table(const Summary& summary) {
  const auto line = [&](const char* label, const Cell& cell) { return row(summary, label, cell); };
  return line("", [](const Column& each) { return std::string(name_of(each.protocol)); }) +
         line("cases", [](const Column& each) { return std::to_string(each.tally.cases); }) +
         line("messages delivered",
              [](const Column& each) { return std::to_string(each.tally.deliveries); }) +
         line("seconds", [](const Column& each) { return fmt::format("{:.1f}", each.seconds); }) +
         "\nProperty: cases in which its premise held\n" + rows<Property>(summary, premise_count) +
         "\nSituation: cases that reached it\n" + rows<Situation>(summary, reached_count);
}

}  // namespace

std::vector<std::string> never_reached(const Summary& summary) {
  std::vector<std::string> zeros;
  list_zeros<Property>(summary, premise_count, zeros);
  list_zeros<Situation>(summary, reached_count, zeros);
  return zeros;
}

std::string summary_text(const Summary& summary) {
  std::uint64_t cases = 0;
  double seconds = 0;
  for (const Column& column : summary.columns) {
    cases += column.tally.cases;
    seconds += column.seconds;
  }
  if (summary.counterexample) {
    return transcript(*summary.counterexample) +
           fmt::format("Found in case {} with seed {}.\n", summary.columns.back().tally.cases,
                       summary.seed) +
           (summary.saved_as.empty()
                ? ""
                : fmt::format("To see it again: bbca replay {}{}\n", shell_word(summary.saved_as),
                              summary.replay_arguments));
  }
  std::string text = table(summary) + "\n";
  for (const std::string& what : summary.never_reached) text += "NEVER REACHED " + what + "\n";
  return text + fmt::format("{}No violation in {} sampled cases (seed {}, {:.1f} s).\n",
                            summary.interrupted ? "Interrupted. " : "", cases, summary.seed,
                            seconds);
}

}  // namespace bbca::check
