#include "bbca/refusal.hpp"

namespace bbca {

std::string_view name(Refusal refusal) {
  switch (refusal) {
    case Refusal::too_large: return "too-large";
    case Refusal::truncated: return "truncated";
    case Refusal::trailing_bytes: return "trailing-bytes";
    case Refusal::unknown_version: return "unknown-version";
    case Refusal::unknown_tag: return "unknown-tag";
    case Refusal::unknown_node: return "unknown-node";
    case Refusal::unexpected_message: return "unexpected-message";
    case Refusal::wrong_instance: return "wrong-instance";
    case Refusal::not_the_sender: return "not-the-sender";
    case Refusal::invalid_value: return "invalid-value";
    case Refusal::bad_signature: return "bad-signature";
    case Refusal::unordered_signers: return "unordered-signers";
    case Refusal::no_quorum: return "no-quorum";
    case Refusal::malformed_block: return "malformed-block";
    case Refusal::bad_references: return "bad-references";
    case Refusal::not_the_leader: return "not-the-leader";
    case Refusal::wrong_certified_block: return "wrong-certified-block";
    case Refusal::bad_justification: return "bad-justification";
    case Refusal::certified_too_high: return "certified-too-high";
    case Refusal::missing_ancestor: return "missing-ancestor";
    case Refusal::evicted: return "evicted";
    case Refusal::locked: return "locked";
  }
  return "unknown";
}

}  // namespace bbca
