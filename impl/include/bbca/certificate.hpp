// Votes, and the certificates that a quorum of them makes.
#pragma once

#include <optional>
#include <vector>

#include "bbca/committee.hpp"
#include "bbca/refusal.hpp"

namespace bbca {

struct Vote {
  enum class Kind : std::uint8_t { echo = 1, ready = 2 };
  Kind kind = Kind::echo;
  InstanceId bid;
  Bytes value;
  Signature signature{};  // By the node that sends it.
  bool operator==(const Vote&) const = default;
};

struct SignedBy {
  NodeId signer = 0;
  Signature signature{};
  bool operator==(const SignedBy&) const = default;
};

struct Certificate {
  enum class Kind : std::uint8_t { adopt = 1, complete = 2 };  // Of ECHOs, of READYs.
  Kind kind = Kind::adopt;
  InstanceId bid;
  Bytes value;
  std::vector<SignedBy> votes;  // By ascending signer.
  bool operator==(const Certificate&) const = default;
};

Vote make_vote(const Identity& voter, Vote::Kind kind, InstanceId bid, Bytes value);

// Sorts `votes` by signer.
Certificate make_certificate(Certificate::Kind kind, InstanceId bid, Bytes value,
                             std::vector<SignedBy> votes);

// Each returns nothing for a valid argument. Neither needs a secret or any state.
std::optional<Refusal> check_vote(const Committee& committee, NodeId voter, const Vote& vote);
std::optional<Refusal> check_certificate(const Committee& committee,
                                         const Certificate& certificate);

}  // namespace bbca
