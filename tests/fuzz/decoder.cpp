// Any bytes are refused, or decode to a message that encodes to the same bytes.
#include <algorithm>
#include <cstdlib>

#include "bbca/message.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const bbca::ByteView bytes(data, size);
  const auto decoded = bbca::decode(bytes);
  const auto* message = std::get_if<bbca::Message>(&decoded);
  if (message != nullptr && !std::ranges::equal(bbca::encode(*message), bytes)) std::abort();
  return 0;
}
