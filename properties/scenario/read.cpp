#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <type_traits>
#include <utility>

#include "scenario/errors.hpp"
#include "scenario/fields.hpp"
#include "scenario/file.hpp"
#include "scenario/text.hpp"

namespace bbca::check {
namespace {

using Json = nlohmann::json;

constexpr std::size_t max_file_bytes = std::size_t{4} << 20U;
constexpr int max_depth = 8;
constexpr std::size_t max_list = 10'000;

[[noreturn]] void refuse(const std::string& place, const std::string& cause) {
  throw CannotRun((place.empty() ? "the top level" : place) + ": " + cause);
}

[[noreturn]] void expected(const std::string& place, const std::string& what, const Json& found) {
  refuse(place, "expected " + what + ", found " + printable(found.dump(), 40));
}

std::string item(const std::string& list, std::size_t index) {
  return list + "[" + std::to_string(index) + "]";
}

// Reads the fields of one object, and refuses any that nobody asked for.
class ObjectReader {
 public:
  ObjectReader(const Json& object, std::string place, const Scenario& scenario)
      : object_(object), place_(std::move(place)), scenario_(scenario) {
    if (!object.is_object()) expected(place_, "an object", object);
  }

  Extent extent() const { return extent_of(scenario_); }

  void operator()(const char* name, auto& member, Range range = {}) {
    known_.emplace_back(name);
    if (object_.contains(name)) read(object_[name], inside(name), member, range);
  }

  void required(const char* name, auto& member, Range range = {}) {
    if (!object_.contains(name) && missing_ == nullptr) missing_ = name;
    (*this)(name, member, range);
  }

  // A misspelt field is also a missing one, and the spelling is the more useful thing to hear of.
  void finish() const {
    for (const auto& [name, value] : object_.items()) {
      if (std::ranges::count(known_, name) > 0) continue;
      std::string list;
      for (const std::string& known : known_) list += (list.empty() ? "" : ", ") + known;
      refuse(inside(printable(name, 60)), "unknown field; the fields here are " + list);
    }
    if (missing_ != nullptr) refuse(inside(missing_), "this field is missing");
  }

 private:
  std::string inside(const std::string& name) const {
    return place_.empty() ? name : place_ + "." + name;
  }

  template <typename T>
  void read(const Json& json, const std::string& place, T& out, Range range) const {
    if constexpr (std::is_same_v<T, bool>) {
      if (!json.is_boolean()) expected(place, "true or false", json);
      out = json.get<bool>();
    } else if constexpr (std::is_same_v<T, std::string>) {
      if (!json.is_string()) expected(place, "a string", json);
      out = json.get<std::string>();
    } else if constexpr (std::is_enum_v<T>) {
      const auto value = json.is_string() ? named<T>(json.get<std::string>()) : std::nullopt;
      if (!value) expected(place, "one of " + all_names<T>(), json);
      out = *value;
    } else if constexpr (std::is_integral_v<T>) {
      if (!json.is_number_integer() || json.get<double>() < static_cast<double>(range.least) ||
          json.get<double>() > static_cast<double>(range.most)) {
        expected(place,
                 "a whole number from " + std::to_string(range.least) + " to " +
                     std::to_string(range.most),
                 json);
      }
      out = json.get<T>();
    } else {
      ObjectReader reader(json, place, scenario_);
      fields(reader, out);
      reader.finish();
    }
  }

  template <typename T>
  void read(const Json& json, const std::string& place, std::optional<T>& out, Range range) const {
    read(json, place, out.emplace(), range);
  }

  template <typename T>
  void read(const Json& json, const std::string& place, std::vector<T>& out, Range range) const {
    if (!json.is_array()) expected(place, "a list", json);
    if (json.size() > max_list) refuse(place, "a list has at most 10000 items");
    out.assign(json.size(), T{});
    for (std::size_t i = 0; i < out.size(); ++i) read(json[i], item(place, i), out[i], range);
  }

  template <typename Enum>
  void read(const Json& json, const std::string& place, SetOf<Enum>& out, Range) const {
    std::vector<Enum> members;
    read(json, place, members, {});
    out.reset();
    for (const Enum member : members) out.add(member);
  }

  void read(const Json& json, const std::string& place, NodeSet& out, Range) const {
    std::vector<NodeId> members;
    read(json, place, members, extent().node);
    out.reset();
    for (const NodeId member : members) out.set(member);
  }

  void read(const Json& json, const std::string& place, Move& out, Range) const {
    ObjectReader reader(json, place, scenario_);
    if (!json.contains("do")) refuse(place + ".do", "this field is missing");
    std::string action;
    reader("do", action);
    if (!start_move(action, out)) {
      std::string list;
      for (const char* name : move_names) list.append(list.empty() ? "" : ", ").append(name);
      expected(place + ".do", "one of " + list, json["do"]);
    }
    std::visit([&](auto& move) { fields(reader, move); }, out);
    reader.finish();
  }

  template <std::size_t index = 0>
  static bool start_move(const std::string& action, Move& out) {
    if constexpr (index == move_names.size()) {
      return false;
    } else {
      if (action != move_names[index]) return start_move<index + 1>(action, out);
      out.emplace<index>();
      return true;
    }
  }

  const Json& object_;
  std::string place_;
  const Scenario& scenario_;
  std::vector<std::string> known_;
  const char* missing_ = nullptr;
};

// A first pass that builds nothing, for what the parser would let through or take long over.
class Screen final : public nlohmann::json_sax<Json> {
 public:
  bool start_object(std::size_t) override { return open(); }
  bool start_array(std::size_t) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(std::string& name) override {
    Level& level = levels_.back();
    level.key = printable(name, 60);
    if (!level.keys.insert(name).second) refuse(place(), "this field is given twice");
    return true;
  }
  bool parse_error(std::size_t, const std::string&, const Json::exception& error) override {
    const std::string_view what = error.what();
    throw CannotRun("not valid JSON: " + printable(what.substr(what.find(']') + 2), 300));
  }
  bool null() override { return value(); }
  bool boolean(bool) override { return value(); }
  bool number_integer(std::int64_t) override { return value(); }
  bool number_unsigned(std::uint64_t) override { return value(); }
  bool number_float(double, const std::string&) override { return value(); }
  bool string(std::string&) override { return value(); }
  bool binary(Json::binary_t&) override { return value(); }

 private:
  struct Level {
    std::set<std::string> keys;
    std::string key;
    std::size_t items = 0;
  };

  bool open() {
    if (levels_.size() == max_depth) refuse(place(), "nested more than 8 levels deep");
    levels_.emplace_back();
    return true;
  }
  bool close() {
    levels_.pop_back();
    return value();
  }
  bool value() {
    if (!levels_.empty()) ++levels_.back().items;
    return true;
  }
  std::string place() const {
    std::string path;
    for (const Level& level : levels_) {
      path = level.keys.empty() ? item(path, level.items)
                                : path.append(path.empty() ? "" : ".").append(level.key);
    }
    return path;
  }

  std::vector<Level> levels_;
};

void check_committee(const Scenario& scenario) {
  if (scenario.senders.empty() || scenario.senders.size() > 16) {
    refuse("senders", "there are from 1 to 16 instances");
  }
  if (!scenario.leaders.empty() &&
      std::set(scenario.leaders.begin(), scenario.leaders.end()).size() != scenario.nodes) {
    refuse("leaders", "every node must have a turn");
  }
  if (scenario.faulty_nodes().count() != scenario.faulty.size()) {
    refuse("faulty", "a node is listed twice");
  }
  if (scenario.correct_nodes().none()) refuse("faulty", "at least one node must be correct");
  for (std::size_t i = 0; i < scenario.faulty.size(); ++i) {
    if (scenario.faulty[i].copies.size() > 2) refuse(item("faulty", i) + ".copies", "at most 2");
  }
}

// An attack is made whole before any of it is sent, so the simulator's limits would come too late.
void check_attack(const Scenario& scenario, const moves::Attack& attack, const std::string& place) {
  const std::size_t attackers = (attack.from & scenario.faulty_nodes()).count();
  if (attack.count * attackers * scenario.nodes > 1'000'000) {
    refuse(place + ".count", "count times attackers times nodes is at most 1000000");
  }
}

void check_moves(const Scenario& scenario) {
  for (std::size_t i = 0; i < scenario.schedule.size(); ++i) {
    if (const auto* attack = std::get_if<moves::Attack>(&scenario.schedule[i])) {
      check_attack(scenario, *attack, item("schedule", i));
    }
    const std::string action = move_names.at(scenario.schedule[i].index());
    if (scenario.is_chain() ? action == "broadcast" || action == "probe"
                            : action == "timeout" || action == "payload") {
      refuse(item("schedule", i) + ".do",
             "protocol " + std::string(name_of(scenario.protocol)) + " has no move " + action);
    }
  }
}

void check_after_gst(const Scenario& scenario, const AfterGst& after) {
  if (after.attacks.size() > 100) refuse("after_gst.attacks", "at most 100");
  for (std::size_t i = 0; i < after.attacks.size(); ++i) {
    check_attack(scenario, after.attacks[i], item("after_gst.attacks", i));
  }
  if (after.slowest != 0 && after.slowest < after.fastest) {
    refuse("after_gst.slowest", "it is below fastest");
  }
  const auto is_whole = [&](const auto& list) { return list.size() == scenario.nodes; };
  if (!after.links.empty() &&
      !(is_whole(after.links) && std::ranges::all_of(after.links, is_whole))) {
    refuse("after_gst.links", "expected a row and a column for each node");
  }
}

}  // namespace

Scenario parse_scenario(std::string_view bytes) {
  if (bytes.size() > max_file_bytes) throw CannotRun("the file is larger than the limit of 4 MiB");
  const std::string text = to_utf8(bytes);
  if (text.find_first_not_of(" \t\r\n") == std::string::npos) throw CannotRun("the file is empty");
  if (const auto nul = text.find('\0'); nul != std::string::npos) {  // The parser would stop there.
    throw CannotRun("not valid JSON: a NUL character at offset " + std::to_string(nul));
  }
  Screen screen;
  Json::sax_parse(text, &screen);
  const Json json = Json::parse(text);

  Scenario scenario;
  ObjectReader reader(json, "", scenario);
  if (!json.contains("version")) refuse("version", "this field is missing");
  if (json["version"] != scenario_version) {
    expected("version", "1, the scenario version that this bbca reads", json["version"]);
  }
  int version = 0;
  reader("version", version, {1, scenario_version});
  if (!json.contains("nodes")) scenario.nodes = max_nodes;  // So that this is what gets reported.
  fields(reader, scenario);
  reader.finish();
  check_committee(scenario);
  check_moves(scenario);
  if (scenario.after_gst) check_after_gst(scenario, *scenario.after_gst);
  return scenario;
}

Scenario load_scenario(const std::filesystem::path& path) {
  try {
    std::ifstream file(path, std::ios::binary);
    std::string bytes(max_file_bytes + 1, '\0');
    if (file) file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    if (!file.is_open() || file.bad()) {
      throw CannotRun(std::string("cannot read it: ") + std::strerror(errno));
    }
    bytes.resize(static_cast<std::size_t>(file.gcount()));
    return parse_scenario(bytes);
  } catch (const CannotRun& error) {
    throw CannotRun(printable(path.string(), 4096) + ": " + error.what());
  }
}

}  // namespace bbca::check
