// A message's fields by name, as messages.json shows them.
#pragma once

#include "cases.hpp"

namespace bbca::vectors {

struct Fields {
  static Json of(InstanceId bid) { return {{"sender", bid.sender}, {"view", bid.view}}; }

  static Json of(const Certificate* certificate) {
    if (certificate == nullptr) return nullptr;
    Json votes = Json::array();
    for (const SignedBy& vote : certificate->votes) {
      votes.push_back({{"signer", vote.signer}, {"signature", hex(vote.signature)}});
    }
    return {{"kind", certificate->kind},
            {"instance", of(certificate->bid)},
            {"value", hex(certificate->value)},
            {"votes", votes}};
  }

  static Json of(const BlockPtr& block) {
    if (!block) return nullptr;
    return {{"kind", block->kind},
            {"author", block->author},
            {"view", block->view},
            {"sequence", block->sequence},
            {"references", hex_list(block->references)},
            {"justification", hex_list(block->justification)},
            {"certificate", of(block->certificate ? &*block->certificate : nullptr)},
            {"noadopt", block->noadopt ? Json(hex(*block->noadopt)) : Json()},
            {"payload", hex(block->payload)},
            {"signature", hex(block->signature())},
            {"digest", hex(block->digest())}};
  }

  Json operator()(const Init& init) const {
    return {{"type", "Init"}, {"instance", of(init.bid)}, {"value", hex(init.value)}};
  }
  Json operator()(const Vote& vote) const {
    return {{"type", "Vote"},
            {"kind", vote.kind},
            {"instance", of(vote.bid)},
            {"value", hex(vote.value)},
            {"signature", hex(vote.signature)}};
  }
  Json operator()(const Certificate& certificate) const {
    return {{"type", "Certificate"}, {"certificate", of(&certificate)}};
  }
  Json operator()(const Proposal& proposal) const {
    return {
        {"type", "Proposal"}, {"block", of(proposal.block)}, {"embedded", of(proposal.embedded)}};
  }
  Json operator()(const Announcement& announcement) const {
    return {{"type", "Announcement"}, {"block", of(announcement.block)}};
  }
  Json operator()(const FetchRequest& request) const {
    return {{"type", "FetchRequest"}, {"digest", hex(request.digest)}};
  }
  Json operator()(const FetchReply& reply) const {
    return {{"type", "FetchReply"}, {"block", of(reply.block)}};
  }
  Json operator()(const NewView& message) const {
    return {{"type", "NewView"},
            {"view", message.view},
            {"certificate", of(message.certificate.get())}};
  }
  Json operator()(const Wish& wish) const {
    return {{"type", "Wish"}, {"reason", wish.reason}, {"view", wish.view}};
  }
};

}  // namespace bbca::vectors
