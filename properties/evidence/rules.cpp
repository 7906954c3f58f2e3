#include "evidence/rules.hpp"

#include <algorithm>

namespace bbca::check {
namespace {

const char* shape_defect(const Evidence& evidence, const Block& block) {
  const std::size_t n = evidence.thresholds().n;
  if (block.author >= n) return "has an author outside the committee";
  if (block.view == 0 || block.sequence == 0) return "has view 0 or sequence number 0";
  if (block.payload.size() > max_payload_bytes) return "has too large a payload";
  if (block.kind == Block::Kind::new_view ? !block.certificate == !block.noadopt
                                          : block.certificate || block.noadopt) {
    return "has the wrong evidence for its kind";
  }
  if (block.kind != Block::Kind::backbone && !block.justification.empty()) {
    return "has a justification but is no backbone block";
  }
  if (block.references.size() > n + 1 || block.justification.size() > n) {
    return "has too many references";
  }
  for (std::size_t i = 1; i < block.references.size(); ++i) {
    if (block.references[i - 1] >= block.references[i]) return "has references out of order";
  }
  return nullptr;
}

const char* new_view_defect(const Evidence& evidence, const Block& block) {
  const InstanceId bid = evidence.scenario().bid(block.view);
  if (block.noadopt) {
    const Statement noadopt{Statement::Kind::noadopt, bid, {}};
    return evidence.keys().committee.verify(block.author, noadopt, *block.noadopt)
               ? nullptr
               : "has a bad noadopt signature";
  }
  if (block.certificate->bid != bid) return "has a certificate for another instance";
  if (certificate_defect(evidence, *block.certificate) != nullptr) return "has a bad certificate";
  const auto digest = as_digest(block.certificate->value);
  const KnownBlock* certified = digest ? evidence.find(*digest) : nullptr;
  if (certified == nullptr || certified->block->kind != Block::Kind::backbone ||
      certified->block->view != block.view) {
    return "certifies something other than a backbone block of its view";
  }
  return nullptr;
}

const char* justification_defect(const Evidence& evidence, const Block& block) {
  NodeSet noadopters;
  std::size_t certificates = 0;
  for (const Digest& digest : block.justification) {
    const KnownBlock& reason = *evidence.find(digest);
    if (reason.block->view + 1 != block.view) return "is justified by a block of the wrong view";
    if (reason.block->noadopt) {
      noadopters.set(reason.block->author);
    } else if (reason.block->certificate || reason.index == 0) {
      ++certificates;
    } else {
      return "is justified by something other than a new-view block";
    }
  }
  if (certificates > 0) return block.justification.size() == 1 ? nullptr : "mixes justifications";
  return noadopters.count() >= evidence.thresholds().q ? nullptr : "is justified by too few nodes";
}

const char* direct_justification_defect(const Evidence& evidence, const KnownBlock& known) {
  if (known.block->justification.size() != 1) return "is not justified by exactly one block";
  const KnownBlock& reason = *evidence.find(known.block->justification.front());
  if (!reason.block->certificate && reason.index != 0) return "is justified by no certificate";
  return reason.block->view == known.certified ? nullptr
                                               : "passes over a certificate in its history";
}

}  // namespace

const char* certificate_defect(const Evidence& evidence, const Certificate& certificate) {
  const Ballot* ballot = evidence.at(certificate.bid.view).ballot(certificate.value);
  const bool adopt = certificate.kind == Certificate::Kind::adopt;
  const Statement statement{adopt ? Statement::Kind::echo : Statement::Kind::ready, certificate.bid,
                            certificate.value};
  NodeId least = 0;
  for (const SignedBy& vote : certificate.votes) {
    if (vote.signer < least) return "has a repeated signer, or signers out of order";
    if (vote.signer >= evidence.thresholds().n) return "has a signer outside the committee";
    least = vote.signer + 1;
    if (!evidence.correct()[vote.signer]) {
      if (!evidence.keys().committee.verify(vote.signer, statement, vote.signature)) {
        return "has a bad signature";
      }
    } else if (ballot == nullptr ||
               std::ranges::count(ballot->votes_for(certificate.kind), vote) == 0) {
      return "has a vote that its signer never sent";
    }
  }
  return certificate.votes.size() >= evidence.thresholds().q ? nullptr : "has too few signers";
}

const char* block_defect(const Evidence& evidence, const KnownBlock& known) {
  const Block& block = *known.block;
  if (const char* defect = shape_defect(evidence, block)) return defect;
  if (!evidence.keys().committee.verify(block.author, block.statement(), block.signature())) {
    return "has a bad signature";
  }
  if (known.parents.size() != block.parents().size()) return "names a block that nobody sent";
  for (const KnownBlock* parent : known.parents) {
    if (parent->defect != nullptr) return "has an invalid ancestor";
  }
  if (block.kind == Block::Kind::new_view) return new_view_defect(evidence, block);
  if (block.kind != Block::Kind::backbone) return nullptr;
  if (block.author != evidence.scenario().bid(block.view).sender) return "is not by the leader";
  if (known.certified >= block.view) return "has a certificate for its own view in its history";
  if (evidence.scenario().is_direct()) return direct_justification_defect(evidence, known);
  return justification_defect(evidence, block);
}

}  // namespace bbca::check
