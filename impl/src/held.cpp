#include "held.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "admission.hpp"

namespace bbca {
namespace {

bool same_kind(const Message& a, const Message& b) {
  if (a.index() != b.index()) return false;
  if (const auto* vote = std::get_if<Vote>(&a)) return vote->kind == std::get<Vote>(b).kind;
  const auto* certificate = std::get_if<Certificate>(&a);
  return certificate == nullptr || certificate->kind == std::get<Certificate>(b).kind;
}

}  // namespace

bool HeldVotes::hold(NodeId from, View view, const Message& message) {
  auto& views = by_peer_[from];
  auto& messages = views[view];
  if (std::ranges::none_of(messages, [&](const Message& old) { return same_kind(old, message); })) {
    messages.push_back(message);
  }
  if (views.size() <= quota_) return false;
  views.erase(views.begin());
  return true;
}

std::vector<HeldVotes::Held> HeldVotes::release(const Block& block) {
  const auto is_for_block = [&](const Message& message) {
    const auto subject = subject_of(message);
    return subject && as_digest(subject->value) == block.digest();
  };
  std::vector<Held> released;
  for (NodeId from = 0; from < by_peer_.size(); ++from) {
    const auto found = by_peer_[from].find(block.view);
    if (found == by_peer_[from].end()) continue;
    for (const Message& message : found->second) {
      if (is_for_block(message)) released.push_back({from, message});
    }
    std::erase_if(found->second, is_for_block);
    if (found->second.empty()) by_peer_[from].erase(found);
  }
  return released;
}

bool HeldBlocks::contains(NodeId from, const Block& block) const {
  return std::ranges::any_of(blocks_, [&](const Held& held) {
    return held.from == from && held.block->digest() == block.digest();
  });
}

bool HeldBlocks::hold(Held held) {
  const NodeId from = held.from;
  blocks_.push_back(std::move(held));
  if (std::cmp_less_equal(std::ranges::count(blocks_, from, &Held::from), quota_)) return false;
  blocks_.erase(std::ranges::min_element(blocks_, {}, [&](const Held& other) {
    return std::tuple(other.from != from, other.block->view, other.block->sequence);
  }));
  return true;
}

std::vector<HeldBlocks::Held> HeldBlocks::release(const Dag& dag, const Block& delivered) {
  std::vector<Held> released;
  for (Held& held : blocks_) {
    if (held.awaited != delivered.digest()) continue;
    if (const auto missing = dag.missing_parent(*held.block)) {
      held.awaited = *missing;
    } else {
      released.push_back(held);
    }
  }
  std::erase_if(blocks_, [&](const Held& held) { return held.awaited == delivered.digest(); });
  return released;
}

}  // namespace bbca
