#include "scenario/text.hpp"

#include <iconv.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <charconv>
#include <cstdint>
#include <utility>

#include "scenario/errors.hpp"

namespace bbca::check {
namespace {

using namespace std::string_view_literals;

const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  const std::string_view second_pair = bytes.substr(2, 2);
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) {
    return second_pair == "\0\0"sv ? "UTF-32LE" : "UTF-16LE";
  }
  return nullptr;
}

std::string convert(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw CannotRun(std::string("this system cannot read ") + encoding + "; save it as UTF-8");
  }
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) {
    throw CannotRun("the text is cut short or is not valid " + std::string(encoding) + " at byte " +
                    std::to_string(bytes.size() - in_left));
  }
  text.resize(text.size() - out_left);
  return text;
}

// The bytes in the first UTF-8 character, or 0 if that is not one (RFC 3629 §4).
std::size_t character_size(std::string_view text) {
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x80) return 1;
  const auto size = static_cast<std::size_t>(std::countl_one(first));
  if (first < 0xC2 || text >= "\xF4\x90" || text.size() < size) return 0;
  for (const char byte : text.substr(1, size - 1)) {
    if (std::countl_one(static_cast<unsigned char>(byte)) != 1) return 0;
  }
  const bool is_overlong =
      (first == 0xE0 && text < "\xE0\xA0") || (first == 0xF0 && text < "\xF0\x90");
  const bool is_surrogate = first == 0xED && text >= "\xED\xA0";
  return is_overlong || is_surrogate ? 0 : size;
}

// A legacy code page cannot be told from its bytes, so it is refused and not guessed.
void require_utf8(std::string_view text) {
  for (std::size_t line = 1; !text.empty();) {
    const std::size_t size = character_size(text);
    if (size == 0) {
      throw CannotRun("line " + std::to_string(line) + " has the byte " +
                      printable(text.substr(0, 1)) +
                      ", which is not UTF-8 there; save the file as UTF-8");
    }
    if (text[0] == '\n') ++line;
    text.remove_prefix(size);
  }
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  std::string text(bytes);
  if (const char* encoding = wide_encoding(bytes)) text = convert(std::move(text), encoding);
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  require_utf8(text);
  return text;
}

std::optional<std::vector<std::uint8_t>> from_hex(std::string_view text) {
  if (text.size() % 2 != 0) return std::nullopt;
  std::vector<std::uint8_t> bytes(text.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const char* pair = text.data() + 2 * i;
    if (std::from_chars(pair, pair + 2, bytes[i], 16).ptr != pair + 2) return std::nullopt;
  }
  return bytes;
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char each) {
    return std::isalnum(static_cast<unsigned char>(each)) != 0 ||
           "%+,-./:@_"sv.find(each) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  std::string text = "'";
  for (const char each : word) text += each == '\'' ? R"('\'')" : std::string(1, each);
  return text + "'";
}

std::string printable(std::string_view text, std::size_t limit) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string shown;
  for (std::string_view rest = text.substr(0, limit); !rest.empty();) {
    const std::size_t size = character_size(rest);
    const auto byte = static_cast<unsigned char>(rest[0]);
    const bool is_control = byte < 0x20 || byte == 0x7F || (byte == 0xC2 && rest < "\xC2\xA0");
    if (size == 0 || is_control) {
      shown += {'\\', 'x', digits[byte / 16U], digits[byte % 16U]};
      rest.remove_prefix(1);
    } else {
      shown += rest.substr(0, size);
      rest.remove_prefix(size);
    }
  }
  return text.size() > limit ? shown + "..." : shown;
}

}  // namespace bbca::check
