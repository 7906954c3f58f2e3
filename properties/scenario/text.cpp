#include "scenario/text.hpp"

#include <iconv.h>

#include <algorithm>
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

}  // namespace

std::string to_utf8(std::string_view bytes) {
  std::string text(bytes);
  if (const char* encoding = wide_encoding(bytes)) text = convert(std::move(text), encoding);
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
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
  for (const char character : text.substr(0, limit)) {
    const auto byte = static_cast<unsigned char>(character);
    if (byte >= 0x20 && byte != 0x7F) {
      shown += character;
    } else {
      shown += {'\\', 'x', digits[byte / 16U], digits[byte % 16U]};
    }
  }
  return text.size() > limit ? shown + "..." : shown;
}

}  // namespace bbca::check
