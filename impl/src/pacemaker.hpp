// View synchronization outside the DAG, for the simplified chain (spec/chain-direct.md, rule 2).
#pragma once

#include <vector>

#include "bbca/effects.hpp"

namespace bbca {

// Agrees on leaving views for one reason. A wish for a view is a wish for every lower one too, so
// one number for each peer is all that it keeps.
class Pacemaker {
 public:
  Pacemaker(const Committee& committee, Wish::Reason reason);

  // Each returns the wish to broadcast, unless this node has sent one as high.
  std::optional<Wish> wish(View view);
  std::optional<Wish> receive(NodeId from, View view);

  // The highest view that a quorum wishes to leave. After GST all reach it within 2Δ.
  View agreed() const { return wished_by(quorum_); }

 private:
  View wished_by(std::size_t nodes) const { return ranked_[nodes - 1]; }

  Wish::Reason reason_;
  std::size_t faults_;
  std::size_t quorum_;
  View sent_ = 0;
  std::vector<View> by_peer_;
  std::vector<View> ranked_;  // The same numbers, highest first.
};

}  // namespace bbca
