#include "admission.hpp"

#include <stdexcept>

namespace bbca {

std::optional<Subject> subject_of(const Message& message) {
  if (const auto* vote = std::get_if<Vote>(&message)) return Subject{vote->bid, vote->value};
  if (const auto* init = std::get_if<Init>(&message)) return Subject{init->bid, init->value};
  if (const auto* cert = std::get_if<Certificate>(&message)) return Subject{cert->bid, cert->value};
  return std::nullopt;
}

bool satisfies(const Predicate& valid, const Bytes& m) {
  return m.size() <= max_payload_bytes && (!valid || valid(m));
}

InstanceId checked(const Identity& identity, InstanceId bid) {
  if (bid.sender >= identity.committee().size()) {
    throw std::invalid_argument("the instance's sender is not in the committee");
  }
  return bid;
}

void require_broadcastable(const Identity& identity, InstanceId bid, const Predicate& valid,
                           const Bytes& m, bool already_sent) {
  if (identity.self() != bid.sender) throw std::logic_error("only the sender may broadcast");
  if (already_sent) throw std::logic_error("this instance has already broadcast");
  if (m.size() > max_payload_bytes) throw std::length_error("the value is larger than 1 MiB");
  if (!satisfies(valid, m)) throw std::invalid_argument("the value fails the predicate");
}

std::optional<Refusal> check_route(const Identity& identity, InstanceId bid, NodeId from,
                                   const Message& message) {
  if (from >= identity.committee().size()) return Refusal::unknown_node;
  const auto subject = subject_of(message);
  if (!subject) return Refusal::unexpected_message;
  if (subject->bid != bid) return Refusal::wrong_instance;
  return std::nullopt;
}

}  // namespace bbca
