// A BBCA instance that reports each step in the terms of the TLA+ models in tla/bbca.
#pragma once

#include <map>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "bbca/linear_bbca.hpp"

namespace bbca::refinement {

enum class Form : std::uint8_t { all_to_all, linear };

// Throws std::invalid_argument unless `name` is "all-to-all" or "linear".
Form form_named(const std::string& name);

// A value as the models see it: itself if it is a short word or empty, and otherwise a name for its
// bytes.
std::string name_of(const Bytes& value);

class ObservedNode {
 public:
  ObservedNode(Form form, const Identity& identity, InstanceId bid, const Predicate& valid);

  Effects broadcast(const Bytes& m);  // One that is refused has no effects.
  Effects probe();                    // The answer is a Probed effect.
  Effects receive(NodeId from, const Message& message);

  // One line of JSON: {"state": the node's fields, "outputs": the last call's [[kind, value]...]}.
  std::string report() const;

  struct Label {
    std::string kind;
    Bytes value;
  };

  // The model's name for a message from `author`. The kind is "junk" for one that the model does
  // not have: badly signed, for another instance, or of another protocol.
  Label label(NodeId author, const Message& message) const;

 private:
  Effects record(Effects effects);
  Label record(const Effect& effect);

  Identity identity_;
  InstanceId bid_;
  std::variant<Bbca, LinearBbca> node_;
  std::map<std::string, std::set<std::string>> sent_;
  std::set<std::string> adopted_;
  std::set<std::string> completed_;
  std::vector<Label> outputs_;
};

}  // namespace bbca::refinement
