#include "conform/dialogue.hpp"

#include <fmt/core.h>

#include "scenario/text.hpp"

namespace bbca::check {
namespace {

lines::Out parse(const std::string& line) {
  try {
    return lines::parse_output(line);
  } catch (const BadLine& error) {
    throw prints_something_else(fmt::format("{}\n  output: {}", error.what(), printable(line)));
  }
}

void require_done(const std::string& line) {
  if (std::holds_alternative<lines::Done>(parse(line))) return;
  throw prints_something_else(R"(only "done" can come here)"
                              "\n  output: " +
                              printable(line));
}

}  // namespace

Failure prints_something_else(const std::string& why) {
  return Failure{"prints something else: " + why};
}

lines::Supports greet(Child& child) {
  child.ask(lines::hello());
  const std::string line = child.next_line();
  const lines::Out first = parse(line);
  const auto* supports = std::get_if<lines::Supports>(&first);
  require_done(supports == nullptr ? line : child.next_line());
  return supports == nullptr ? lines::Supports() : *supports;
}

void read_empty_answer(Child& child) { require_done(child.next_line()); }

Answer read_answer(Child& child, Allowance& allowance) {
  for (Answer answer;;) {
    std::string line = child.next_line();
    lines::Out output = parse(line);
    allowance.spend(output, line.size());
    if (std::holds_alternative<lines::Done>(output)) return answer;
    answer.outputs.push_back(std::move(output));
    answer.text.push_back(std::move(line));
  }
}

void read_same_answer(Child& child, const Answer& first) {
  for (std::size_t i = 0; i <= first.text.size(); ++i) {
    const std::string expected = i < first.text.size() ? first.text[i] : lines::done();
    const std::string line = child.next_line();
    if (lines::same_json(expected, line)) continue;
    throw Failure(fmt::format(
        "behaves differently on replay: two processes got the same inputs since their reset\n"
        "  one printed:   {}\n  the other one: {}",
        printable(expected, 1000), printable(line, 1000)));
  }
}

}  // namespace bbca::check
