// What Figure 6 takes for granted: causal delivery of valid blocks (delivery.cpp), a BBCA instance
// for each view, and the making of blocks (replica.cpp). A subclass adds the rules for views.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

#include "bbca/bbca.hpp"
#include "bbca/linear_bbca.hpp"
#include "bbca/node.hpp"
#include "commit_rule.hpp"
#include "dag.hpp"
#include "held.hpp"

namespace bbca {

class Replica {
 public:
  Replica(Identity identity, NodeConfig config);
  virtual ~Replica() = default;
  virtual std::unique_ptr<Replica> clone() const = 0;

  virtual void init() = 0;
  virtual void upon_timeout(View view) = 0;
  virtual void receive(NodeId from, const Message& message);
  void send_data(Bytes payload);
  void queue_payload(Bytes payload) { payloads_.push_back(std::move(payload)); }

  View view() const { return view_; }
  Effects take_effects() { return std::exchange(effects_, {}); }

 protected:
  virtual void upon_complete(const Certificate& certificate) = 0;
  virtual void upon_new_view(const BlockPtr& block) = 0;
  virtual bool accepts_justification(const Block& backbone) const = 0;
  virtual bool may_echo(const Block& /*backbone*/) const { return true; }

  const Committee& committee() const { return identity_.committee(); }
  NodeId self() const { return identity_.self(); }
  const NodeConfig& config() const { return config_; }
  const Dag& dag() const { return dag_; }
  NodeId get_proposer(View view) const;
  InstanceId bid(View view) const { return {get_proposer(view), view}; }

  void set_view(View view) { view_ = view; }
  void emit(Effect effect) { effects_.push_back(std::move(effect)); }
  void broadcast(const BlockPtr& block) { emit(Send{std::nullopt, Announcement{block}}); }
  void try_commit(const Certificate& complete);

  void bbca_broadcast(const BlockPtr& block, const BlockPtr& embedded);
  std::optional<Certificate> bbca_probe(View view);

  // Each signs a block and delivers it here. Sending it is up to the caller.
  BlockPtr backbone_block(View view, std::vector<Digest> justification);
  BlockPtr new_view_block(const Certificate& certificate);
  BlockPtr noadopt_block(View view);

 private:
  using Instance = std::variant<Bbca, LinearBbca>;

  Instance& instance(View view);
  void receive_vote(NodeId from, const Message& message);
  void run_instance(View view, NodeId from, const Message& message);
  BlockPtr make_block(BlockContent content);

  bool is_new_and_sound(NodeId from, const Block& block);
  void receive_block(NodeId from, const BlockPtr& block);
  void answer_fetch(NodeId from, const Digest& digest);
  void receive_fetched(NodeId from, const BlockPtr& block);
  void deliver(NodeId from, const BlockPtr& block);
  std::optional<Refusal> check_deliverable(const Block& block) const;

  Identity identity_;
  NodeConfig config_;
  View view_ = 0;  // 6:9
  Effects effects_;
  std::deque<Bytes> payloads_;

  Dag dag_;
  CommitRule commit_rule_;
  std::unordered_map<View, Instance> instances_;
  HeldVotes held_votes_;
  HeldBlocks held_blocks_;
  std::vector<Dag::Prefix> peer_has_;  // What each peer is known to have, or has been sent.
};

}  // namespace bbca
