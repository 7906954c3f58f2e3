#include "validation.hpp"

#include <algorithm>
#include <functional>
#include <set>

namespace bbca {
namespace {

bool is_well_formed(const Block& block) {
  const int evidence = (block.certificate ? 1 : 0) + (block.noadopt ? 1 : 0);
  return block.view >= 1 && block.sequence >= 1 &&
         evidence == (block.kind == Block::Kind::new_view ? 1 : 0) &&
         block.justification.empty() == (block.kind != Block::Kind::backbone);
}

// One reference for each author and one for the highest certificate are enough (E18).
bool has_bounded_references(const Committee& committee, const Block& block) {
  const auto& references = block.references;
  return references.size() <= committee.size() + 1 &&
         block.justification.size() <= committee.size() &&
         std::ranges::adjacent_find(references, std::greater_equal()) == references.end();
}

}  // namespace

std::optional<Refusal> check_alone(const Committee& committee, InstanceId bid, const Block& block) {
  if (block.payload.size() > max_payload_bytes) return Refusal::too_large;
  if (block.author >= committee.size()) return Refusal::unknown_node;
  if (!is_well_formed(block)) return Refusal::malformed_block;
  if (!has_bounded_references(committee, block)) return Refusal::bad_references;
  if (block.kind == Block::Kind::backbone && block.author != bid.sender) {
    return Refusal::not_the_leader;
  }
  if (!committee.verify(block.author, block.statement(), block.signature())) {
    return Refusal::bad_signature;
  }
  if (block.noadopt &&
      !committee.verify(block.author, {Statement::Kind::noadopt, bid, {}}, *block.noadopt)) {
    return Refusal::bad_signature;
  }
  if (block.certificate) return check_block_certificate(committee, bid, *block.certificate);
  return std::nullopt;
}

std::optional<Refusal> check_block_certificate(const Committee& committee, InstanceId bid,
                                               const Certificate& certificate) {
  if (certificate.bid != bid) return Refusal::wrong_instance;
  if (!as_digest(certificate.value)) return Refusal::invalid_value;
  return check_certificate(committee, certificate);
}

std::optional<Refusal> check_certified_block(const Dag& dag, const Certificate& certificate) {
  const Block& certified = *dag.certified(certificate);
  if (certified.kind != Block::Kind::backbone || certified.view != certificate.bid.view) {
    return Refusal::wrong_certified_block;
  }
  return std::nullopt;
}

std::optional<Refusal> check_history(const Dag& dag, const Block& block) {
  if (block.certificate) return check_certified_block(dag, *block.certificate);
  if (block.kind == Block::Kind::backbone && dag.highest_certificate(block)->view >= block.view) {
    return Refusal::certified_too_high;  // E9
  }
  return std::nullopt;
}

bool is_justified(const Committee& committee, const Dag& dag, const Block& block) {
  std::set<NodeId> noadopters;
  for (const Digest& digest : block.justification) {
    const BlockPtr reason = dag.find(digest);
    if (reason->view != block.view - 1) return false;
    if (reason->certificate || reason == dag.genesis()) return block.justification.size() == 1;
    if (!reason->noadopt) return false;
    noadopters.insert(reason->author);
  }
  return noadopters.size() >= committee.quorum();
}

}  // namespace bbca
