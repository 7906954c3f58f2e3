// Both ends of the node protocol take any text, or refuse it with a reason.
#include <sstream>
#include <string>

#include "conform/lines.hpp"
#include "conform/serve.hpp"

namespace {

bool is_taken(const auto& read) {
  try {
    read();
    return true;
  } catch (const bbca::check::CannotRun&) {
    return false;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  std::istringstream in(text);
  std::ostringstream out;
  is_taken([&] { bbca::check::serve(in, out); });
  is_taken([&] { bbca::check::lines::parse_output(text); });
  return 0;
}
