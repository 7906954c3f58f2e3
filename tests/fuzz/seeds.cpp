// Writes a first corpus for each fuzzer, under the directory that it is given.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>

#include "conform/lines.hpp"
#include "generators/generate.hpp"
#include "recorded.hpp"
#include "scenario/file.hpp"

namespace bbca::check {
namespace {

void write_corpus(const std::filesystem::path& corpus) {
  int count = 0;
  const auto save = [&](const char* fuzzer, const auto& bytes) {
    std::filesystem::create_directories(corpus / fuzzer);
    std::ofstream(corpus / fuzzer / ("seed-" + std::to_string(++count)), std::ios::binary)
        << std::string(bytes.begin(), bytes.end());
  };
  for (std::size_t index = 0; index < count_of<Protocol>; ++index) {
    const auto protocol = static_cast<Protocol>(index);
    const Trace trace = recorded_run(protocol);
    std::string dialogue = lines::hello() + "\n" + lines::reset(trace.scenario, fuzzed_node) + "\n";
    for (const Step& step : trace.steps) {
      if (step.node != fuzzed_node) continue;
      if (dialogue.size() < 4'000) dialogue += lines::input(step.time, step.input) + "\n";
      if (const auto* receive = std::get_if<inputs::Receive>(&step.input)) {
        save("decoder", encode(*receive->message));
      }
      if (step.number > 60) continue;
      for (const Effect& effect : step.effects) save("node_protocol", lines::output(effect));
    }
    save("node_protocol", dialogue);
    Bytes whole_run(200, 0);  // Each 0 plays the next recorded input.
    whole_run.back() = static_cast<std::uint8_t>(index);
    save("node", whole_run);
    search({.protocol = protocol}, 1, 3, [&](const Scenario& scenario) {
      save("scenario", format_scenario(scenario));
      return Verdict{};
    });
  }
}

}  // namespace
}  // namespace bbca::check

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: fuzz_seeds DIRECTORY");
  bbca::check::write_corpus(argv[1]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
