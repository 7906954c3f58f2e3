// BBCA in the linear form at the end of §3: the sender gathers the votes and relays certificates.
#pragma once

#include <optional>
#include <vector>

#include "bbca/bbca.hpp"

namespace bbca {

// Used exactly like Bbca, and makes the same certificates.
class LinearBbca {
 public:
  LinearBbca(Identity identity, InstanceId bid, Predicate valid = {});

  Effects broadcast(const Bytes& m);
  std::optional<Certificate> probe();
  Effects receive(NodeId from, const Message& message);

 private:
  Effects upon_init(NodeId from, const Bytes& m);
  Effects upon_vote(NodeId from, const Vote& vote);
  Effects upon_certificate(NodeId from, const Certificate& certificate);
  Effects answer_sender(Vote::Kind kind, const Bytes& m) const;

  Identity identity_;
  InstanceId bid_;
  Predicate valid_;
  std::optional<Certificate> adopted_;
  bool echo_ = false;
  bool abort_ = false;
  bool completed_ = false;
  // The sender alone uses these.
  std::optional<Bytes> sent_;
  std::vector<SignedBy> echoes_;
  std::vector<SignedBy> readies_;
};

}  // namespace bbca
