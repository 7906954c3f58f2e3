// What both forms of BBCA check before they act.
#pragma once

#include <optional>
#include <utility>

#include "bbca/bbca.hpp"

namespace bbca {

inline constexpr std::nullopt_t everyone = std::nullopt;

inline Effects only(Effect effect) {
  Effects out;
  out.push_back(std::move(effect));
  return out;
}

inline Effects drop(NodeId from, Refusal reason) { return only(Dropped{from, reason}); }

// What an INIT, a vote or a certificate is about. Other messages have no subject.
struct Subject {
  InstanceId bid;
  ByteView value;
};
std::optional<Subject> subject_of(const Message& message);

// P(m), and the size limit.
bool satisfies(const Predicate& valid, const Bytes& m);

InstanceId checked(const Identity& identity, InstanceId bid);

void require_broadcastable(const Identity& identity, InstanceId bid, const Predicate& valid,
                           const Bytes& m, bool already_sent);

// The message must come from a member and belong to this instance.
std::optional<Refusal> check_route(const Identity& identity, InstanceId bid, NodeId from,
                                   const Message& message);

}  // namespace bbca
