#include <nlohmann/json.hpp>
#include <type_traits>

#include "scenario/fields.hpp"
#include "scenario/file.hpp"

namespace bbca::check {
namespace {

// Lists of objects get a line for each item. Everything inside such an item stays on its line.
class ObjectWriter {
 public:
  ObjectWriter(const Scenario& scenario, std::string indent)
      : scenario_(scenario), indent_(std::move(indent)) {}

  Extent extent() const { return extent_of(scenario_); }

  // Walks a default object first, to learn which values go without saying.
  template <typename Object>
  std::string write(Object object, const std::string& first_field = {}) {
    Object defaults;
    fields(*this, defaults);
    defaults_ = std::exchange(written_, {});
    fields(*this, object);
    std::vector<std::string> parts;
    if (!first_field.empty()) parts.push_back(first_field);
    for (std::size_t i = 0; i < written_.size(); ++i) {
      if (written_[i].required || written_[i].text != defaults_[i].text) {
        parts.push_back(written_[i].text);
      }
    }
    return join("{", parts, "}", indent_);
  }

  void operator()(const char* name, const auto& member, Range = {}) {
    written_.push_back({text(std::string(name)) + ": " + text(member), false});
  }

  void required(const char* name, const auto& member, Range = {}) {
    (*this)(name, member);
    written_.back().required = true;
  }

 private:
  struct Field {
    std::string text;
    bool required;
  };

  // An empty indent means one line.
  static std::string join(const char* open, const std::vector<std::string>& parts,
                          const char* close, const std::string& indent) {
    const bool flat = indent.empty() || parts.empty();
    std::string out = open;
    for (const std::string& part : parts) {
      if (&part != &parts.front()) out += flat ? ", " : ",";
      out += flat ? part : std::string("\n").append(indent).append(part);
    }
    return out + (flat ? "" : "\n" + indent.substr(2)) + close;
  }

  std::string deeper() const { return indent_.empty() ? "" : indent_ + "  "; }

  template <typename T>
  std::string text(const T& value) const {
    if constexpr (std::is_enum_v<T>) {
      return text(std::string(name_of(value)));
    } else if constexpr (std::is_integral_v<T> || std::is_same_v<T, std::string>) {
      return nlohmann::json(value).dump();
    } else {
      return ObjectWriter(scenario_, std::is_same_v<T, AfterGst> ? deeper() : "").write(value);
    }
  }

  template <typename T>
  std::string text(const std::optional<T>& value) const {
    return value ? text(*value) : "null";
  }

  template <typename T>
  std::string text(const std::vector<T>& items) const {
    std::vector<std::string> parts;
    parts.reserve(items.size());
    for (const T& each : items) parts.push_back(text(each));
    return join("[", parts, "]", std::is_class_v<T> ? deeper() : "");
  }

  template <typename Enum>
  std::string text(const SetOf<Enum>& set) const {
    return text(members<Enum>(set, set.size()));
  }

  std::string text(const NodeSet& set) const { return text(members<NodeId>(set, scenario_.nodes)); }

  std::string text(const Move& move) const {
    const std::string action = "\"do\": " + text(std::string(move_names.at(move.index())));
    return std::visit(
        [&](const auto& each) { return ObjectWriter(scenario_, "").write(each, action); }, move);
  }

  template <typename Member>
  static std::vector<Member> members(const auto& set, std::size_t size) {
    std::vector<Member> list;
    for (std::size_t i = 0; i < size; ++i) {
      if (set[i]) list.push_back(static_cast<Member>(i));
    }
    return list;
  }

  const Scenario& scenario_;
  std::string indent_;
  std::vector<Field> defaults_;
  std::vector<Field> written_;
};

}  // namespace

std::string format_scenario(const Scenario& scenario) {
  const std::string version = "\"version\": " + std::to_string(scenario_version);
  return ObjectWriter(scenario, "  ").write(scenario, version) + "\n";
}

}  // namespace bbca::check
