#include "baselines/bullshark_dag.hpp"

#include <algorithm>
#include <utility>

namespace bbca::check {

BullsharkDag::BullsharkDag(const Committee& committee) : faults_(committee.faults()) {
  const BlockPtr root = genesis(committee);
  vertices_[root->digest()] = root;
  rounds_[0] = {root};
  committed_.insert(root->digest());
}

const std::vector<BlockPtr>& BullsharkDag::vertices_of(View round) const {
  static const std::vector<BlockPtr> none;
  const auto found = rounds_.find(round);
  return found == rounds_.end() ? none : found->second;
}

BlockPtr BullsharkDag::anchor_of(View round) const {
  for (const BlockPtr& vertex : vertices_of(round)) {
    if (vertex->kind == Block::Kind::backbone) return vertex;
  }
  return nullptr;
}

std::size_t BullsharkDag::votes_for_anchor_of(View round) const {
  const BlockPtr anchor = anchor_of(round);
  if (!anchor) return 0;
  const auto votes = [&](const BlockPtr& vertex) {
    return std::ranges::binary_search(vertex->references, anchor->digest());
  };
  return static_cast<std::size_t>(std::ranges::count_if(vertices_of(round + 1), votes));
}

std::vector<Digest> BullsharkDag::references_for(View round) const {
  std::vector<Digest> references;
  for (const BlockPtr& vertex : vertices_of(round - 1)) references.push_back(vertex->digest());
  for (const Digest& digest : unreferenced_) {
    if (vertices_.at(digest)->view < round - 1) references.push_back(digest);
  }
  std::ranges::sort(references);
  return references;
}

void BullsharkDag::add(BlockPtr vertex, Effects& out) {
  waiting_.push_back(std::move(vertex));
  const auto can_join = [&](const BlockPtr& each) {
    return std::ranges::all_of(each->references,
                               [&](const Digest& parent) { return vertices_.contains(parent); });
  };
  for (auto next = std::ranges::find_if(waiting_, can_join); next != waiting_.end();
       next = std::ranges::find_if(waiting_, can_join)) {
    join(*next, out);
    waiting_.erase(next);
  }
}

// An anchor commits with its vote number f+1.
void BullsharkDag::join(const BlockPtr& vertex, Effects& out) {
  vertices_[vertex->digest()] = vertex;
  rounds_[vertex->view].push_back(vertex);
  for (const Digest& parent : vertex->references) unreferenced_.erase(parent);
  unreferenced_.insert(vertex->digest());
  out.emplace_back(Deliver{vertex});
  const View round = vertex->view - 1;
  if (is_anchor_round(round) && round > committed_round_ && votes_for_anchor_of(round) > faults_) {
    commit(anchor_of(round), out);
  }
}

// Each vertex references n-f of the round before, so every later anchor has a strong path to one
// that got f+1 votes. An earlier anchor without such a path was committed by nobody, and is
// skipped.
void BullsharkDag::commit(const BlockPtr& anchor, Effects& out) {
  std::vector<BlockPtr> anchors{anchor};
  for (View round = anchor->view; round > committed_round_ + 2;) {
    round -= 2;
    const BlockPtr earlier = anchor_of(round);
    if (earlier && has_strong_path(*anchors.back(), *earlier)) anchors.push_back(earlier);
  }
  committed_round_ = anchor->view;
  std::ranges::reverse(anchors);
  for (const BlockPtr& next : anchors) out.emplace_back(Commit{next->view, take_history(next)});
}

// A strong path goes down one round at a time.
bool BullsharkDag::has_strong_path(const Block& from, const Block& to) const {
  std::set<Digest> reached{from.digest()};
  for (View round = from.view; round > to.view; --round) {
    std::set<Digest> below;
    for (const BlockPtr& vertex : vertices_of(round)) {
      if (!reached.contains(vertex->digest())) continue;
      below.insert(vertex->references.begin(), vertex->references.end());
    }
    reached = std::move(below);
  }
  return reached.contains(to.digest());
}

// The anchor and its uncommitted ancestors, by round and then by author.
std::vector<BlockPtr> BullsharkDag::take_history(const BlockPtr& anchor) {
  std::vector<BlockPtr> history{anchor};
  committed_.insert(anchor->digest());
  for (std::size_t i = 0; i < history.size(); ++i) {
    for (const Digest& parent : history[i]->references) {
      if (committed_.insert(parent).second) history.push_back(vertices_.at(parent));
    }
  }
  std::ranges::sort(history, {},
                    [](const BlockPtr& each) { return std::pair(each->view, each->author); });
  return history;
}

}  // namespace bbca::check
