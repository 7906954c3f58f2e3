// The end of Figure 6: from one completed block to the total order.
#pragma once

#include <unordered_map>

#include "bbca/effects.hpp"
#include "dag.hpp"

namespace bbca {

class CommitRule {
 public:
  explicit CommitRule(const Dag& dag);

  // `block` is a delivered backbone block with a complete certificate.
  void try_commit(const Dag& dag, const BlockPtr& block, Effects& out);

 private:
  void finalize(const Dag& dag, BlockPtr block);

  std::unordered_map<View, BlockPtr> finalized_;  // No entry is ⊥, and null is NO-OP.
  View last_committed_;
  Dag::Prefix committed_;
};

}  // namespace bbca
