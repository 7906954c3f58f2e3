// Why a node dropped something that a peer sent.
#pragma once

#include <cstdint>
#include <string_view>

namespace bbca {

enum class Refusal : std::uint8_t {
  // Decoding.
  too_large,
  truncated,
  trailing_bytes,
  unknown_version,
  unknown_tag,
  // Votes and certificates.
  unknown_node,
  unexpected_message,
  wrong_instance,
  not_the_sender,
  invalid_value,
  bad_signature,
  unordered_signers,
  no_quorum,
  // Blocks.
  malformed_block,
  bad_references,
  not_the_leader,
  wrong_certified_block,
  bad_justification,
  certified_too_high,
  // Delivery. These say nothing against the message itself.
  missing_ancestor,
  evicted,
  locked,  // The simplified chain: the block is delivered, but this node may not echo it.
};

// The name that the specification uses, such as "bad-signature".
std::string_view name(Refusal refusal);

}  // namespace bbca
