// BBCA-Chain's rules for views: Figure 6, with the view synchronization of §5 built in (E11).
#pragma once

#include <map>
#include <memory>

#include "replica.hpp"
#include "validation.hpp"

namespace bbca {

class Chain final : public Replica {
 public:
  using Replica::Replica;
  std::unique_ptr<Replica> clone() const override { return std::make_unique<Chain>(*this); }

 private:
  // The new-view blocks that can justify leaving one view.
  struct NewViewBlocks {
    BlockPtr certified;                   // This node's own, with a certificate of either kind.
    std::map<NodeId, BlockPtr> noadopts;  // The first of each author (E14).
  };

  void init() override;
  void enter_view(View v);
  void upon_complete(const Certificate& certificate) override;
  void leave_view(const Certificate& certificate);
  void upon_timeout(View v) override;
  void probe(View v);
  void upon_new_view(const BlockPtr& block) override;

  bool accepts_justification(const Block& backbone) const override {
    return is_justified(committee(), dag(), backbone);
  }

  std::map<View, NewViewBlocks> new_view_blocks_;  // 6:2
};

}  // namespace bbca
