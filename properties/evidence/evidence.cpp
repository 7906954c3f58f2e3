#include "evidence/evidence.hpp"

#include <algorithm>

#include "evidence/rules.hpp"

namespace bbca::check {

const Ballot* ViewEvidence::ballot(const Bytes& value) const {
  const auto found = std::ranges::find(ballots, value, &Ballot::value);
  return found == ballots.end() ? nullptr : &*found;
}

std::array<const BlockPtr*, 2> blocks_in(const Message& message) {
  if (const auto* announcement = std::get_if<Announcement>(&message)) return {&announcement->block};
  if (const auto* reply = std::get_if<FetchReply>(&message)) return {&reply->block};
  if (const auto* proposal = std::get_if<Proposal>(&message)) {
    return {proposal->embedded ? &proposal->embedded : nullptr, &proposal->block};
  }
  return {};
}

Evidence::Evidence(const Scenario& scenario)
    : scenario_(scenario),
      keys_(keys_for(scenario.signatures, scenario.nodes)),
      thresholds_(scenario.nodes),
      correct_(scenario.correct_nodes()),
      views_(scenario.nodes) {
  if (!scenario.is_chain()) return;
  blocks_.max_load_factor(0.25F);
  const BlockPtr block = bbca::genesis(keys_.committee);
  genesis_ = &blocks_.emplace(block->digest(), KnownBlock{block}).first->second;
  latest_.assign(scenario.nodes, genesis_);
}

// Votes before blocks, and blocks by sequence, since a node may emit them in any order.
void Evidence::record(NodeId node, const Effects& effects) {
  std::vector<BlockPtr> fresh;
  for (const Effect& effect : effects) {
    if (const auto* send = std::get_if<Send>(&effect)) {
      const auto* vote = std::get_if<Vote>(&send->message);
      if (vote != nullptr && correct_[node]) record(node, *vote);
      for (const BlockPtr* block : blocks_in(send->message)) {
        if (block != nullptr && find((*block)->digest()) == nullptr) fresh.push_back(*block);
      }
    } else if (const auto* deliver = std::get_if<Deliver>(&effect)) {
      const BlockPtr& block = deliver->block;  // A node may keep a block of its own to itself.
      if (block->author == node && find(block->digest()) == nullptr) fresh.push_back(block);
    } else if (const auto* timer = std::get_if<SetTimer>(&effect); timer && correct_[node]) {
      views_[node] = timer->view;
      frontier_ = std::max(frontier_, timer->view);
    }
  }
  std::ranges::stable_sort(fresh, {}, [](const BlockPtr& block) { return block->sequence; });
  if (!scenario_.is_chain()) return;
  for (const BlockPtr& block : fresh) record(block);
}

void Evidence::record(NodeId voter, const Vote& vote) {
  auto& ballots = by_view_[vote.bid.view].ballots;
  auto ballot = std::ranges::find(ballots, vote.value, &Ballot::value);
  if (ballot == ballots.end()) ballot = ballots.insert(ballot, {vote.value});
  auto& votes = vote.kind == Vote::Kind::echo ? ballot->echoes : ballot->readies;
  if (std::ranges::count(votes, voter, &SignedBy::signer) > 0) return;
  votes.reserve(scenario_.nodes);
  votes.push_back({voter, vote.signature});
}

void Evidence::record(const MessagePtr& message) {
  recent_[messages_++ % recent_.size()] = message;
}

const KnownBlock& Evidence::record(const BlockPtr& block) {
  if (const KnownBlock* old = find(block->digest())) return *old;
  KnownBlock fresh{block, blocks_.size(), 1};
  fresh.parents.reserve(block->parents().size());
  for (const Digest& digest : block->parents()) {
    const KnownBlock* parent = find(digest);
    if (parent == nullptr) continue;
    fresh.parents.push_back(parent);
    fresh.depth = std::max(fresh.depth, parent->depth + 1);
    fresh.certified = std::max(fresh.certified, parent->certified);
  }
  if (block->certificate) fresh.certified = std::max(fresh.certified, block->view);
  fresh.defect = block_defect(*this, fresh);
  const KnownBlock& known = blocks_.emplace(block->digest(), std::move(fresh)).first->second;
  if (known.defect != nullptr) return known;

  if (block->kind == Block::Kind::backbone) by_view_[block->view].proposals.push_back(&known);
  if (block->noadopt) by_view_[block->view].noadopts.push_back(&known);
  if (block->certificate) by_view_[block->view].certificates.push_back(&known);
  if (block->sequence > latest(block->author).block->sequence) latest_[block->author] = &known;
  return known;
}

const ViewEvidence& Evidence::at(View view) const {
  static const ViewEvidence nothing;
  const auto found = by_view_.find(view);
  return found == by_view_.end() ? nothing : found->second;
}

const KnownBlock* Evidence::find(const Digest& digest) const {
  const auto found = blocks_.find(digest);
  return found == blocks_.end() ? nullptr : &found->second;
}

const MessagePtr& Evidence::recent(std::size_t age) const {
  return recent_[(messages_ + recent_.size() - 1 - age % recent_.size()) % recent_.size()];
}

}  // namespace bbca::check
