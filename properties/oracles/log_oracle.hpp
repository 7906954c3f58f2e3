// The chain's safety: prefix-consistency, causal-order and block-validity (spec/chain.md).
#pragma once

#include <vector>

#include "oracles/verdict.hpp"
#include "simulator/observer.hpp"

namespace bbca::check {

class LogOracle {
 public:
  LogOracle(const Evidence& evidence, Verdict& verdict);

  void on_step(const Step& step);

  bool has_committed(NodeId node, const KnownBlock& known) const {
    return known.index == 0 ||
           (known.index < committed_[node].size() && committed_[node][known.index]);
  }

  // The longest log of any correct node.
  struct Entry {
    const KnownBlock* known;
    NodeId first_by;
    View view;
  };
  const std::vector<Entry>& longest() const { return longest_; }

 private:
  void on_send(NodeId node, const Message& message);
  void on_commit(NodeId node, const Commit& commit);
  void append(NodeId node, View view, const KnownBlock& known);
  void check_order(NodeId node, const Commit& commit, std::size_t first);
  const KnownBlock* require_valid(NodeId node, const char* did, const Block& block);

  const Evidence& evidence_;
  Verdict& verdict_;
  std::vector<Entry> longest_;
  std::vector<std::size_t> lengths_;
  std::vector<std::vector<bool>> committed_;  // By node, then by block.
};

}  // namespace bbca::check
