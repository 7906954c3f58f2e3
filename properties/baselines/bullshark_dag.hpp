// One node's Bullshark DAG, and the order that it reads from it without sending anything.
//
// A vertex is a Block whose view is its round, so that the chain's log oracle can judge it. Each
// odd round has an anchor, a block of the backbone kind. A vertex of the next round that references
// the anchor is a vote for it.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "bbca/effects.hpp"

namespace bbca::check {

inline bool is_anchor_round(View round) { return round % 2 == 1; }

// Counts anchors from 1. Node k mod n makes anchor k, as it leads the chain's view k.
inline View anchor_number(View round) { return (round + 1) / 2; }

class BullsharkDag {
 public:
  explicit BullsharkDag(const Committee& committee);

  // Takes a vertex that consistent broadcast has delivered. It joins the DAG after its parents.
  void add(BlockPtr vertex, Effects& out);

  std::size_t size_of(View round) const { return vertices_of(round).size(); }
  BlockPtr anchor_of(View round) const;  // Or null.
  std::size_t votes_for_anchor_of(View round) const;

  // For a new vertex: the whole round before it, and weak links to older vertices that nothing
  // references, so that one which came late is still committed.
  std::vector<Digest> references_for(View round) const;

 private:
  const std::vector<BlockPtr>& vertices_of(View round) const;
  void join(const BlockPtr& vertex, Effects& out);
  void commit(const BlockPtr& anchor, Effects& out);
  bool has_strong_path(const Block& from, const Block& to) const;
  std::vector<BlockPtr> take_history(const BlockPtr& anchor);

  std::size_t faults_;
  std::map<Digest, BlockPtr> vertices_;
  std::map<View, std::vector<BlockPtr>> rounds_;
  std::vector<BlockPtr> waiting_;
  std::set<Digest> unreferenced_;
  std::set<Digest> committed_;
  View committed_round_ = 0;
};

}  // namespace bbca::check
