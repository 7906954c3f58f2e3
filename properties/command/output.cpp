#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>

#include "command/commands.hpp"
#include "scenario/errors.hpp"

namespace bbca::check {

void print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw CannotRun(std::string("cannot write to standard output: ") + std::strerror(errno));
  }
}

void write_file(const std::string& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  file << text << std::flush;
  if (!file) throw CannotRun("cannot write " + path + ": " + std::strerror(errno));
}

}  // namespace bbca::check
