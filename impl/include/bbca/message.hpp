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

// The simplified chain's: the sender has left `view`, and tells the next leader alone.
struct NewView {
  View view = 0;
  std::shared_ptr<const Certificate> certificate;  // Its highest, or null for genesis.
};

// The simplified chain's view synchronization: the sender wishes to leave all views up to `view`.
struct Wish {
  enum class Reason : std::uint8_t { certificate = 1, timeout = 2 };
  Reason reason = Reason::certificate;
  View view = 0;
};

// Linear BBCA's sender relays a Certificate. An alternative's position, from 1, is its wire tag.
using Message = std::variant<Init, Vote, Certificate, Proposal, Announcement, FetchRequest,
                             FetchReply, NewView, Wish>;

inline constexpr std::uint8_t wire_version = 1;

Bytes encode(const Message& message);

// Accepts only what `encode` gives for a message within the limits. It checks no signature.
std::variant<Message, Refusal> decode(ByteView bytes);

}  // namespace bbca
