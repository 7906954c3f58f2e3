// The vocabulary of the library, and its size limits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace bbca {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;
using Digest = std::array<std::uint8_t, 32>;
using PublicKey = std::array<std::uint8_t, 32>;
using Signature = std::array<std::uint8_t, 64>;

using NodeId = std::uint32_t;  // A position in the committee, from 0.
using View = std::uint64_t;
using Ticks = std::uint64_t;  // Time, in any unit that the host likes.

// The paper's bid.
struct InstanceId {
  NodeId sender = 0;
  View view = 0;
  bool operator==(const InstanceId&) const = default;
};

inline constexpr std::size_t max_committee_size = 4096;
inline constexpr std::size_t max_payload_bytes = std::size_t{1} << 20;  // Also of a BBCA value.
inline constexpr std::size_t max_message_bytes = std::size_t{4} << 20;

Digest sha256(ByteView bytes);

}  // namespace bbca
