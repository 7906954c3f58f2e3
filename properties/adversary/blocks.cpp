// Forged blocks.
#include <algorithm>
#include <utility>

#include "adversary/adversary.hpp"

namespace bbca::check {

Adversary::Volley Adversary::certify(const Aim& aim, Certificate::Kind kind) {
  const moves::Attack& attack = aim.attack;
  Volley volley;
  auto made = certificate(kind, aim.view, aim.value, attack.flaw);
  if (!made && !attack.value && attack.flaw == Flaw::none) made = any_certificate(kind, aim.view);
  if (!made) return volley;
  const NodeId leader = scenario_.bid(aim.view).sender;
  const NodeId from =
      std::ranges::count(aim.attackers, leader) > 0 ? leader : aim.attackers.front();
  if (!scenario_.is_chain() || attack.via == Via::relay) {
    add(volley, from, *made);
    volley.insert(volley.end(), attack.count - 1, Forged(volley.back()));
    return volley;
  }
  moves::Attack block_attack = attack;  // A bad signature is the certificate's, not the block's.
  if (attack.flaw == Flaw::bad_signature) block_attack.flaw = Flaw::none;
  const BlockPtr block =
      seal({.kind = Block::Kind::new_view, .author = from, .view = aim.view, .certificate = made},
           block_attack);
  send(volley, from, block, attack.via);
  return volley;
}

Adversary::Volley Adversary::noadopts(const Aim& aim) {
  Volley volley;
  for (const NodeId author : aim.attackers) {
    for (std::size_t i = 0; i < aim.attack.count; ++i) {
      send(volley, author, noadopt(author, aim.view, aim.attack), aim.attack.via);
    }
  }
  return volley;
}

BlockPtr Adversary::noadopt(NodeId author, View view, const moves::Attack& attack) {
  const InstanceId bid = scenario_.bid(attack.flaw == Flaw::wrong_view ? view + 1 : view);
  const auto kind =
      attack.flaw == Flaw::wrong_kind ? Statement::Kind::echo : Statement::Kind::noadopt;
  return seal({.kind = Block::Kind::new_view,
               .author = author,
               .view = view,
               .noadopt = key_of(author).sign({kind, bid, {}})},
              attack);
}

// Siblings share a sequence number. Of a chain only the tip is sent. Orphans name no real block.
Adversary::Volley Adversary::data(const Aim& aim) {
  const moves::Attack& attack = aim.attack;
  const NodeId author = aim.attackers.front();
  const Block& latest = *evidence_.latest(author).block;
  Volley volley;
  Digest parent = attack.send == Forgery::orphans ? sha256(latest.digest()) : latest.digest();
  for (std::size_t i = 0; i < attack.count; ++i) {
    const std::uint64_t sequence = latest.sequence + 1 + (attack.send == Forgery::siblings ? 0 : i);
    const BlockPtr block = seal(
        {.author = author, .view = aim.view, .sequence = sequence, .references = {parent}}, attack);
    if (attack.send == Forgery::chain) {
      parent = block->digest();
      if (i + 1 < attack.count) continue;
    }
    send(volley, author, block, attack.via);
  }
  return volley;
}

// Proposes in the next view if it can, so as to be ahead of everyone, and otherwise in this one.
Adversary::Volley Adversary::propose(const Aim& aim) {
  const moves::Attack& attack = aim.attack;
  Volley volley;
  for (const View view : {aim.view + 1, aim.view}) {
    const NodeId leader = scenario_.bid(view).sender;
    const bool leads = std::ranges::count(aim.attackers, leader) > 0;
    if (leads == (attack.flaw == Flaw::not_leader)) continue;
    const NodeId author = leads ? leader : aim.attackers.front();
    BlockContent content{.kind = Block::Kind::backbone, .author = author, .view = view};
    if (attack.flaw == Flaw::too_high) {
      const auto& own_view = evidence_.at(view).certificates;
      if (own_view.empty()) continue;
      content.references.push_back(own_view.front()->block->digest());
    }
    const std::vector<BlockPtr> reasons = justify(view, attack);
    if (reasons.empty()) continue;
    for (const BlockPtr& reason : reasons) {
      content.justification.push_back(reason->digest());
      if (reason->view > 0 && reasons.size() > 1) send(volley, author, reason, Via::usual);
    }
    const BlockPtr embedded = reasons.size() == 1 && reasons[0]->view > 0 ? reasons[0] : nullptr;
    const BlockPtr block = seal(std::move(content), attack);
    if (attack.via == Via::reply) send(volley, author, block, attack.via);
    add(volley, author, Proposal{block, embedded});
    break;
  }
  return volley;
}

std::vector<BlockPtr> Adversary::justify(View view, const moves::Attack& attack) {
  const View too_old = attack.flaw == Flaw::stale ? 1 + attack.value.value_or(0) % 3 : 0;
  const View previous = view - 1 - std::min(view - 1, too_old);
  if (previous == 0) return {evidence_.genesis().block};
  if (attack.flaw == Flaw::one_short || attack.flaw == Flaw::repeated_signer ||
      attack.flaw == Flaw::wrong_kind) {
    return noadopt_quorum(previous, attack.flaw);
  }
  if (scenario_.is_direct()) return justify_directly(view, attack);
  const auto adopted = any_certificate(Certificate::Kind::adopt, previous);
  if (attack.skip || !adopted) {
    auto quorum = noadopt_quorum(previous, Flaw::none);
    if (!quorum.empty() || !adopted) return quorum;
  }
  return {carrier_of(*adopted)};
}

BlockPtr Adversary::carrier_of(const Certificate& certificate) {
  return seal({.kind = Block::Kind::new_view,
               .author = scenario_.faulty.front().node,
               .view = certificate.bid.view,
               .certificate = certificate},
              {});
}

// The quorum that knows least: faulty nodes with no history, then the lowest certificates.
std::vector<BlockPtr> Adversary::noadopt_quorum(View view, Flaw flaw) {
  const std::size_t q = evidence_.thresholds().q;
  std::vector<const KnownBlock*> sent;
  NodeSet authors;
  for (const KnownBlock* known : evidence_.at(view).noadopts) {
    const NodeId author = known->block->author;
    if (evidence_.correct()[author] && !authors[author]) sent.push_back(known);
    authors.set(author);
  }
  if (flaw == Flaw::none && sent.size() + evidence_.faulty_count() < q) return {};
  std::ranges::stable_sort(sent, {}, &KnownBlock::certified);

  std::vector<BlockPtr> quorum;
  quorum.reserve(scenario_.nodes);
  for (const FaultyNode& faulty : scenario_.faulty)
    quorum.push_back(noadopt(faulty.node, view, {}));
  for (const KnownBlock* known : sent) quorum.push_back(known->block);
  quorum.resize(std::min(quorum.size(), flaw == Flaw::none ? q : q - 1));
  const NodeId author = scenario_.faulty.front().node;
  while (flaw == Flaw::repeated_signer && quorum.size() < q) {
    quorum.push_back(noadopt(author, view, {}));
  }
  if (flaw == Flaw::wrong_kind) {  // Makes up the number with any other blocks of that view.
    std::vector<const KnownBlock*> others = evidence_.at(view).proposals;
    for (NodeId other = 0; other < scenario_.nodes; ++other)
      others.push_back(&evidence_.latest(other));
    for (const KnownBlock* known : others) {
      const BlockPtr& block = known->block;
      const bool is_new_author = std::ranges::count(quorum, block->author, &Block::author) == 0;
      if (quorum.size() < q && is_new_author && block->view == view && !block->certificate) {
        quorum.push_back(block);
      }
    }
    if (quorum.size() < q) quorum = {seal({.author = author, .view = view}, {})};
  }
  return quorum;
}

// Adds what every block has, and the flaws that any block can have.
BlockPtr Adversary::seal(BlockContent content, const moves::Attack& attack) {
  const Identity& key = key_of(content.author);
  if (content.sequence == 0)
    content.sequence = evidence_.latest(content.author).block->sequence + 1;
  for (std::uint64_t rest = ++blocks_made_; rest > 0; rest /= 10) {  // No two blocks are the same.
    content.payload.insert(content.payload.begin(), static_cast<std::uint8_t>('0' + rest % 10));
  }
  std::vector<Digest>& references = content.references;
  if (attack.references) {
    for (NodeId author = 0; author < scenario_.nodes; ++author) {
      references.push_back(evidence_.latest(author).block->digest());
    }
  }
  std::ranges::sort(references);
  references.erase(std::unique(references.begin(), references.end()), references.end());
  if (attack.flaw == Flaw::too_wide) {
    references.clear();
    for (std::size_t i = 0; i < scenario_.nodes + 2; ++i) {
      references.push_back(seal({.author = content.author, .view = content.view}, {})->digest());
    }
    std::ranges::sort(references);
  }
  if (attack.flaw == Flaw::malformed) {
    const Digest genesis = evidence_.genesis().block->digest();
    switch (attack.value.value_or(0) % 4) {
      case 0: content.sequence = 0; break;
      case 1: references = {genesis, genesis}; break;
      case 2: content.view = 0; break;
      default:
        content.kind =
            content.kind == Block::Kind::data ? Block::Kind::new_view : Block::Kind::data;
    }
  }
  if (attack.flaw == Flaw::bad_signature) content.author = (content.author + 1) % scenario_.nodes;
  if (attack.flaw == Flaw::outsider && !content.certificate) content.author = scenario_.nodes;
  return evidence_.record(std::make_shared<const Block>(std::move(content), key)).block;
}

void Adversary::send(Volley& volley, NodeId from, const BlockPtr& block, Via via) {
  add(volley, from, via == Via::reply ? Message(FetchReply{block}) : Message(Announcement{block}));
}

}  // namespace bbca::check
