// The causal broadcast of §4.2, with the fetching that it needs among faulty nodes (E15).
#include "replica.hpp"
#include "validation.hpp"

namespace bbca {

bool Replica::is_new_and_sound(NodeId from, const Block& block) {
  if (dag_.find(block.digest())) return false;
  const auto refusal = check_alone(committee(), bid(block.view), block);
  if (refusal) emit(Dropped{from, *refusal});
  return !refusal;
}

void Replica::receive_block(NodeId from, const BlockPtr& block) {
  if (held_blocks_.contains(from, *block) || !is_new_and_sound(from, *block)) return;
  const auto missing = dag_.missing_parent(*block);
  if (!missing) return deliver(from, block);
  // A correct peer has every ancestor of what it sends. Its reply ends with the block itself, so
  // an eviction loses nothing.
  emit(Send{from, FetchRequest{block->digest()}});
  if (held_blocks_.hold({from, block, *missing})) emit(Dropped{from, Refusal::evicted});
}

// One round trip for an ancestry of any length, and no block twice to one peer.
void Replica::answer_fetch(NodeId from, const Digest& digest) {
  const BlockPtr wanted = dag_.find(digest);
  if (!wanted) return;
  dag_.extend(peer_has_[from], *dag_.latest(from));
  for (const BlockPtr& block : dag_.extend(peer_has_[from], *wanted)) {
    emit(Send{from, FetchReply{block}});
  }
}

// Replies come oldest first, so one from a correct peer never has to wait.
void Replica::receive_fetched(NodeId from, const BlockPtr& block) {
  if (!is_new_and_sound(from, *block)) return;
  if (dag_.missing_parent(*block)) return emit(Dropped{from, Refusal::missing_ancestor});
  deliver(from, block);
}

// Delivers a block whose parents are here, then the blocks that waited for it. Each is acted on
// before the next, so the node is always past the highest certificate in its DAG.
void Replica::deliver(NodeId from, const BlockPtr& block) {
  std::vector<HeldBlocks::Held> queue{{from, block, {}}};
  for (std::size_t position = 0; position != queue.size();) {
    const auto [sender, next, awaited] = std::move(queue[position++]);
    if (dag_.find(next->digest())) continue;
    if (const auto refusal = check_deliverable(*next)) {
      emit(Dropped{sender, *refusal});
      continue;
    }
    dag_.add(next);
    emit(Deliver{next});
    if (next->kind == Block::Kind::new_view) upon_new_view(next);
    if (next->kind == Block::Kind::backbone) {
      for (const auto& [voter, vote] : held_votes_.release(*next)) receive_vote(voter, vote);
    }
    for (auto& released : held_blocks_.release(dag_, *next)) queue.push_back(std::move(released));
  }
}

std::optional<Refusal> Replica::check_deliverable(const Block& block) const {
  if (block.kind == Block::Kind::backbone && !accepts_justification(block)) {
    return Refusal::bad_justification;
  }
  return check_history(dag_, block);
}

}  // namespace bbca
