// Text as editors save it, and as terminals can safely show it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bbca::check {

// From UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. The text must start with an
// ASCII character, as JSON does. Throws CannotRun.
std::string to_utf8(std::string_view bytes);

// Two digits a byte, in either case. Nothing for any other text.
std::optional<std::vector<std::uint8_t>> from_hex(std::string_view text);

// Quoted, if a shell would otherwise not take it as one word.
std::string shell_word(const std::string& word);

// With control characters escaped, and cut to `limit` bytes.
std::string printable(std::string_view text, std::size_t limit = 200);

}  // namespace bbca::check
