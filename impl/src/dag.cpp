#include "dag.hpp"

#include <algorithm>
#include <tuple>

namespace bbca {

Dag::Dag(const Committee& committee)
    : vertices_{{bbca::genesis(committee), 0, 0}},
      positions_{{genesis()->digest(), 0}},
      latest_(committee.size(), genesis()) {
  positions_.max_load_factor(0.25F);  // So that looking up a new block seldom touches an old one.
}

void Dag::add(const BlockPtr& block) {
  const std::size_t position = vertices_.size();
  if (!positions_.try_emplace(block->digest(), position).second) return;
  Vertex& vertex = vertices_.emplace_back(Vertex{block, 1, 0});
  for (const Digest& digest : block->parents()) {
    const Vertex& parent = vertices_[positions_.at(digest)];
    vertex.depth = std::max(vertex.depth, parent.depth + 1);
    vertex.highest = higher(vertex.highest, parent.highest);
  }
  if (block->certificate) vertex.highest = higher(vertex.highest, position);
  highest_ = higher(highest_, vertex.highest);
  if (block->sequence > latest_[block->author]->sequence) latest_[block->author] = block;
}

BlockPtr Dag::find(const Digest& digest) const {
  const auto found = positions_.find(digest);
  return found == positions_.end() ? nullptr : vertices_[found->second].block;
}

std::optional<Digest> Dag::missing_parent(const Block& block) const {
  for (const Digest& digest : block.parents()) {
    if (!positions_.contains(digest)) return digest;
  }
  return std::nullopt;
}

const BlockPtr& Dag::highest_certificate(const Block& block) const {
  std::size_t highest = 0;
  for (const Digest& digest : block.parents()) {
    highest = higher(highest, vertices_[positions_.at(digest)].highest);
  }
  return vertices_[highest].block;
}

const BlockPtr& Dag::certified(const Certificate& certificate) const {
  return vertices_[positions_.at(as_digest(certificate.value).value())].block;
}

const BlockPtr& Dag::certified(const BlockPtr& carrier) const {
  return carrier->certificate ? certified(*carrier->certificate) : genesis();
}

std::vector<BlockPtr> Dag::extend(Prefix& prefix, const Block& tip) const {
  prefix.resize(vertices_.size());
  prefix[0] = true;
  std::vector<const Vertex*> added;
  const auto visit = [&](const Digest& digest) {
    const std::size_t position = positions_.at(digest);
    if (prefix[position]) return;
    prefix[position] = true;
    added.push_back(&vertices_[position]);
  };
  visit(tip.digest());
  // A loop and no recursion: a peer chooses how deep this goes (E10).
  for (std::size_t next = 0; next != added.size();) {
    for (const Digest& digest : added[next++]->block->parents()) visit(digest);
  }
  std::ranges::sort(added, {}, [](const Vertex* vertex) {
    return std::tie(vertex->depth, vertex->block->author, vertex->block->digest());
  });
  std::vector<BlockPtr> blocks;
  blocks.reserve(added.size());
  for (const Vertex* vertex : added) blocks.push_back(vertex->block);
  return blocks;
}

std::size_t Dag::higher(std::size_t first, std::size_t second) const {
  return vertices_[second].block->view > vertices_[first].block->view ? second : first;
}

}  // namespace bbca
