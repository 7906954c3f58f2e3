// BBCA, the abortable broadcast of Figure 5.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "bbca/effects.hpp"

namespace bbca {

// The paper's P. It must give every node the same answer, at any time. A host whose P can be "not
// yet" holds a message back until it is decided, as the chain does (E6).
using Predicate = std::function<bool(const Bytes&)>;

// One node's part in one instance. The host routes messages to instances by their `bid`.
class Bbca {
 public:
  // An empty `valid` accepts every value. Throws std::invalid_argument if the sender is no member.
  Bbca(Identity identity, InstanceId bid, Predicate valid = {});

  // Throws std::logic_error, and changes nothing, unless this node is the sender, this is its
  // first broadcast, and `m` is valid (E4).
  Effects broadcast(const Bytes& m);

  // The adopt certificate, or nothing for noadopt.
  std::optional<Certificate> probe();

  // `from` is the peer that the channel authenticates.
  Effects receive(NodeId from, const Message& message);

 private:
  struct Votes {
    std::vector<SignedBy> n_echo;
    std::vector<SignedBy> n_ready;
  };

  Effects becomes_initialized(const Bytes& m);
  Effects becomes_ready(const Bytes& m);
  Effects upon_init(NodeId q, const Bytes& m);
  Effects upon_echo(NodeId q, const Vote& echo);
  Effects upon_ready(NodeId q, const Vote& ready);

  Identity identity_;
  InstanceId bid_;
  Predicate valid_;
  std::map<Bytes, Votes> pending_msgs_;
  std::vector<bool> received_echo_;
  std::vector<bool> received_ready_;
  bool ready_;
  bool echo_;
  bool abort_;
};

}  // namespace bbca
