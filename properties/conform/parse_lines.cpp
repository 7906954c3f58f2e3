#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "conform/lines.hpp"
#include "scenario/text.hpp"

namespace bbca::check::lines {
namespace {

using Json = nlohmann::json;

constexpr std::uint64_t any_number = std::numeric_limits<std::uint64_t>::max();
constexpr std::size_t max_list_of_nodes = 4096;

// A field, or an item of one, read as the type that the protocol gives it.
struct Value {
  const char* key;
  Json json;

  [[noreturn]] void refuse(const std::string& expected) const {
    throw BadLine(fmt::format(R"("{}" must be {})", key, expected));
  }

  std::uint64_t number(std::uint64_t least = 0, std::uint64_t most = any_number) const {
    const auto* value = json.get_ptr<const Json::number_unsigned_t*>();
    if (value == nullptr || *value < least || *value > most) {
      refuse(fmt::format("a whole number from {} to {}", least, most));
    }
    return *value;
  }

  NodeId node(std::uint64_t nodes = std::uint64_t{1} << 32U) const {
    return static_cast<NodeId>(number(0, nodes - 1));
  }

  bool boolean() const {
    if (!json.is_boolean()) refuse("true or false");
    return json.get<bool>();
  }

  const std::string& text() const {
    if (!json.is_string()) refuse("a string");
    return json.get_ref<const std::string&>();
  }

  template <typename Enum>
  Enum choice() const {
    const auto value = named<Enum>(text());
    if (!value) refuse("one of " + all_names<Enum>());
    return *value;
  }

  Refusal refusal() const {
    for (std::uint8_t i = 0; name(static_cast<Refusal>(i)) != "unknown"; ++i) {
      if (name(static_cast<Refusal>(i)) == text()) return static_cast<Refusal>(i);
    }
    refuse("a reason that the specification names");
  }

  Bytes bytes() const {
    auto bytes = from_hex(text());
    if (!bytes) refuse("hex digits, two a byte");
    return std::move(*bytes);
  }

  Digest digest() const {
    const auto digest = as_digest(bytes());
    if (!digest) refuse("32 bytes");
    return *digest;
  }

  Message message() const {
    auto decoded = decode(bytes());
    if (const auto* reason = std::get_if<Refusal>(&decoded)) {
      refuse(fmt::format("in the wire format, whose decoder says {}", name(*reason)));
    }
    return std::get<Message>(std::move(decoded));
  }

  Certificate certificate() const {
    Message decoded = message();
    if (!std::holds_alternative<Certificate>(decoded)) refuse("a Certificate message");
    return std::get<Certificate>(std::move(decoded));
  }

  std::vector<Value> items(std::size_t least, std::size_t most) {
    if (!json.is_array() || json.size() < least || json.size() > most) {
      refuse(fmt::format("a list of {} to {} items", least, most));
    }
    std::vector<Value> items;
    items.reserve(json.size());
    for (Json& item : json) items.push_back({key, std::move(item)});
    return items;
  }

  std::vector<NodeId> nodes(std::uint32_t committee_size) {
    std::vector<NodeId> nodes;
    for (const Value& item : items(1, max_list_of_nodes))
      nodes.push_back(item.node(committee_size));
    return nodes;
  }

  template <typename Enum>
  SetOf<Enum> choices() {
    SetOf<Enum> set;
    for (const Value& item : items(1, count_of<Enum>)) set.add(item.choice<Enum>());
    return set;
  }
};

// Gives each field away once, so that what is left at the end is unknown.
class Object {
 public:
  explicit Object(std::string_view line) {
    // A line of nothing but brackets would take a hundred times its size in memory.
    if (std::ranges::count_if(line, [](char each) { return each == '[' || each == '{'; }) > 100) {
      throw BadLine("it has more than 100 lists and objects");
    }
    if (line.find('\0') == std::string_view::npos) json_ = Json::parse(line, nullptr, false);
    if (!json_.is_object()) throw BadLine("it is not a JSON object");
  }

  std::optional<Value> optional(const char* key) {
    const auto found = json_.find(key);
    if (found == json_.end()) return std::nullopt;
    Value value{key, std::move(*found)};
    json_.erase(found);
    if (value.json.is_null()) return std::nullopt;
    return value;
  }

  Value operator[](const char* key) {
    auto value = optional(key);
    if (!value) throw BadLine(fmt::format(R"("{}" is missing)", key));
    return std::move(*value);
  }

  bool operator==(const Object&) const = default;

  void refuse_the_rest() const {
    if (json_.empty()) return;
    throw BadLine(fmt::format(R"(the field "{}" is unknown)", printable(json_.begin().key(), 40)));
  }

 private:
  Json json_;
};

Reset parse_reset(Object& object) {
  Reset reset;
  Scenario& settings = reset.settings;
  settings.protocol = object["protocol"].choice<Protocol>();
  settings.signatures = object["signatures"].choice<Signatures>();
  for (const Value& key : object["keys"].items(1, max_nodes)) reset.keys.push_back(key.digest());
  settings.nodes = static_cast<std::uint32_t>(reset.keys.size());
  reset.node = object["node"].node(settings.nodes);
  reset.secret = object["secret"].digest();
  if (settings.is_chain()) {
    settings.delta = static_cast<std::uint32_t>(object["delta"].number(1, UINT32_MAX));
    settings.leaders = object["leaders"].nodes(settings.nodes);
    settings.held_blocks = static_cast<std::uint32_t>(object["held_blocks"].number(0, UINT32_MAX));
  } else {
    settings.senders = object["senders"].nodes(settings.nodes);
  }
  return reset;
}

In parse_receive(Object& object) {
  const NodeId from = object["from"].node();
  auto decoded = decode(object["message"].bytes());
  if (const auto* reason = std::get_if<Refusal>(&decoded)) return Undecodable{from, *reason};
  return inputs::Receive{from,
                         std::make_shared<const Message>(std::get<Message>(std::move(decoded)))};
}

Out parse_output_fields(Object& object) {
  const std::string type = object["type"].text();
  if (type == "done") return Done{};
  if (type == "send") {
    const auto to = object.optional("to");
    return Send{to ? std::optional(to->node()) : std::nullopt, object["message"].message()};
  }
  if (type == "complete") return Complete{object["certificate"].certificate()};
  if (type == "probed") {
    Probed probed{{0, object["view"].number()}, std::nullopt};
    if (const auto adopted = object.optional("certificate"))
      probed.adopted = adopted->certificate();
    return probed;
  }
  if (type == "timer") return SetTimer{object["view"].number(1), object["duration"].number()};
  if (type == "deliver") return Deliver{object["block"].digest()};
  if (type == "dropped") return Dropped{object["from"].node(), object["reason"].refusal()};
  if (type == "commit") {
    Commit commit{object["view"].number(), {}};
    for (const Value& block : object["blocks"].items(0, 250'000)) {
      commit.blocks.push_back(block.digest());
    }
    return commit;
  }
  if (type != "supports") throw BadLine("no output has that type");
  Supports supports;
  if (auto list = object.optional("protocols")) supports.protocols = list->choices<Protocol>();
  if (auto list = object.optional("signatures")) supports.signatures = list->choices<Signatures>();
  return supports;
}

}  // namespace

In parse_input(std::string_view line) {
  Object object(line);
  const std::string type = object["type"].text();
  if (type == "receive") return parse_receive(object);
  if (type == "start") return inputs::Start{};
  if (type == "timeout") return inputs::Timeout{object["view"].number()};
  if (type == "payload") return inputs::Payload{object["data"].bytes(), object["queued"].boolean()};
  if (type == "probe") return inputs::Probe{{0, object["view"].number()}};
  if (type == "broadcast") {
    return inputs::Broadcast{{0, object["view"].number()}, object["value"].bytes()};
  }
  if (type == "reset") return parse_reset(object);
  if (type != "hello") throw BadLine("no input has that type");
  if (object["version"].number() != version) {
    throw BadLine(fmt::format("this program speaks only version {}", version));
  }
  return Hello{};
}

Out parse_output(std::string_view line) {
  Object object(line);
  Out out = parse_output_fields(object);
  object.refuse_the_rest();
  return out;
}

bool same_json(std::string_view first, std::string_view second) {
  try {
    return first == second || Object(first) == Object(second);
  } catch (const BadLine&) {
    return false;
  }
}

}  // namespace bbca::check::lines
