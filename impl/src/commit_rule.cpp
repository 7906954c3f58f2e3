// Figure 6 from line 71 on.
#include "commit_rule.hpp"

#include <utility>

namespace bbca {

CommitRule::CommitRule(const Dag& dag)
    : finalized_{{0, dag.genesis()}},  // 6:4, E10
      last_committed_(0) {}            // 6:6

void CommitRule::try_commit(const Dag& dag, const BlockPtr& block, Effects& out) {  // 6:71
  finalize(dag, block);                                                             // 6:72
  while (finalized_.contains(last_committed_ + 1)) {                                // 6:73
    ++last_committed_;                                                              // 6:74
    if (const BlockPtr& next = finalized_[last_committed_]) {                       // 6:75
      out.emplace_back(Commit{last_committed_, dag.extend(committed_, *next)});     // 6:76, E19
    }
  }
}

// The listing's recursion, as a loop (E10).
void CommitRule::finalize(const Dag& dag, BlockPtr block) {           // 6:80
  while (!finalized_.contains(block->view)) {                         // 6:81
    finalized_[block->view] = block;                                  // 6:82
    BlockPtr b_max = dag.certified(dag.highest_certificate(*block));  // 6:83, E9
    for (View i = b_max->view + 1; i < block->view; ++i) {            // 6:84
      finalized_[i] = nullptr;                                        // 6:85
    }
    block = std::move(b_max);  // 6:87
  }
}

}  // namespace bbca
