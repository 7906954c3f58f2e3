// make_vectors write|check DIRECTORY
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "cases.hpp"

namespace bbca::vectors {
namespace {

bool is_current(const std::filesystem::path& path, const std::string& text) {
  std::ostringstream stored;
  stored << std::ifstream(path, std::ios::binary).rdbuf();
  return stored.str() == text;
}

int run(bool write, const std::filesystem::path& directory) {
  int exit_code = 0;
  const std::initializer_list<std::pair<const char*, Json (*)()>> files = {
      {"committees.json", &committees},     {"statements.json", &statements},
      {"signatures.json", &signatures},     {"messages.json", &messages},
      {"certificates.json", &certificates}, {"blocks.json", &blocks},
      {"refusals.json", &refusals},         {"dags.json", &dags}};
  for (const auto& [name, make] : files) {
    Json file = {{"version", 1}};
    file.update(make());
    const std::string text = file.dump(1) + "\n";
    if (write) std::ofstream(directory / name, std::ios::binary) << text;
    if (is_current(directory / name, text)) continue;
    std::cerr << directory / name
              << (write ? " cannot be written\n" : " is not current: ./run vectors writes it\n");
    exit_code = 1;
  }
  return exit_code;
}

}  // namespace
}  // namespace bbca::vectors

int main(int argc, char** argv) try {
  const std::string_view job = argc == 3 ? argv[1] : "";
  if (job == "write" || job == "check") return bbca::vectors::run(job == "write", argv[2]);
  std::cerr << "usage: make_vectors write|check DIRECTORY\n";
  return 2;
} catch (const std::exception& error) {
  std::cerr << "make_vectors: " << error.what() << '\n';
  return 2;
}
