// What nodes send to each other, and its encoding (spec/wire-format.md).
#pragma once

#include <variant>

#include "bbca/block.hpp"

namespace bbca {

struct Init {
  InstanceId bid;
  Bytes value;
};

// The chain's INIT: the value's block travels with it.
struct Proposal {
  BlockPtr block;
  BlockPtr embedded;  // The leader's own new-view block (6:46), or null.
};

// A new-view or data block.
struct Announcement {
  BlockPtr block;
};

struct FetchRequest {
  Digest digest{};
};

// One block of a reply. The host must keep these in order between each pair of nodes (E15).
struct FetchReply {
  BlockPtr block;
};

// Linear BBCA's sender relays a Certificate. An alternative's position, from 1, is its wire tag.
using Message =
    std::variant<Init, Vote, Certificate, Proposal, Announcement, FetchRequest, FetchReply>;

inline constexpr std::uint8_t wire_version = 1;

Bytes encode(const Message& message);

// Accepts only what `encode` gives for a message within the limits. It checks no signature.
std::variant<Message, Refusal> decode(ByteView bytes);

}  // namespace bbca
