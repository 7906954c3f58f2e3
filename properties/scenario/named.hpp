// Names for enumerations, as scenario files, options and reports spell them.
#pragma once

#include <bitset>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace bbca::check {

// An enumeration takes part by declaring `constexpr auto names(Enum)`: its names, in order.
template <typename Enum>
inline constexpr auto names_of = names(Enum{});

template <typename Enum>
inline constexpr std::size_t count_of = names_of<Enum>.size();

template <typename Enum>
constexpr std::size_t index_of(Enum value) {
  return static_cast<std::size_t>(value);
}

template <typename Enum>
std::string_view name_of(Enum value) {
  return names_of<Enum>.at(index_of(value));
}

template <typename Enum>
std::optional<Enum> named(std::string_view name) {
  for (std::size_t i = 0; i < count_of<Enum>; ++i) {
    if (name == names_of<Enum>[i]) return static_cast<Enum>(i);
  }
  return std::nullopt;
}

template <typename Enum>
std::string all_names() {
  std::string list;
  for (const char* name : names_of<Enum>) list.append(list.empty() ? "" : ", ").append(name);
  return list;
}

template <typename Enum>
class SetOf : public std::bitset<count_of<Enum>> {
 public:
  SetOf() = default;
  SetOf(std::initializer_list<Enum> members) {
    for (const Enum member : members) add(member);
  }
  static SetOf everything() {
    SetOf all;
    all.set();
    return all;
  }
  void add(Enum member) { this->set(index_of(member)); }
  bool has(Enum member) const { return (*this)[index_of(member)]; }
};

}  // namespace bbca::check
