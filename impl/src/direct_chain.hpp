// The simplified chain of §5: new-view messages go to the next leader alone, and a lock guards
// each proposal in place of a justification. spec/chain-direct.md numbers the rules.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "pacemaker.hpp"
#include "replica.hpp"

namespace bbca {

class DirectChain final : public Replica {
 public:
  using Replica::Replica;
  std::unique_ptr<Replica> clone() const override { return std::make_unique<DirectChain>(*this); }

 private:
  void init() override;
  void receive(NodeId from, const Message& message) override;

  void upon_complete(const Certificate& certificate) override { learn(certificate); }
  void upon_new_view(const BlockPtr& block) override;
  void learn(const Certificate& certificate);
  void send_new_view(View v);

  void send_wish(const std::optional<Wish>& wish);
  void receive_wish(NodeId from, const Wish& wish);
  void enter_view(View v);
  void upon_timeout(View v) override;
  void abandon(View v);

  void receive_new_view(NodeId from, const NewView& message);
  std::optional<Refusal> check_new_view(const NewView& message) const;
  void learn_delivered_certificates();
  void try_propose();

  bool accepts_justification(const Block& backbone) const override;
  bool may_echo(const Block& backbone) const override;

  View highest_view() const { return highest_ ? highest_->bid.view : 0; }
  View left() const { return std::max(highest_view(), abandoned_); }

  std::shared_ptr<const Certificate> highest_;  // Null for genesis.
  View abandoned_ = 0;
  View lock_ = 0;  // `highest_view()` as it was on abandoning that view.
  Pacemaker certified_{committee(), Wish::Reason::certificate};
  Pacemaker timed_out_{committee(), Wish::Reason::timeout};

  // As a leader.
  std::vector<View> new_views_ = std::vector<View>(committee().size());  // Each peer's highest.
  std::map<NodeId, Certificate> awaited_;  // From those messages, until the block is delivered.
  bool waiting_ = false;                   // The running timer ends the wait, not the view.
  View waited_ = 0;
  View proposed_ = 0;
};

}  // namespace bbca
