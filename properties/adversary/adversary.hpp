// The faulty nodes, acting as one. They see every message as it is sent, and hold only their own
// keys.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "evidence/evidence.hpp"

namespace bbca::check {

struct Forged {
  NodeId from = 0;
  MessagePtr message;
};

class Adversary {
 public:
  struct Shot {
    NodeId to = 0;
    Forged forged;
  };

  explicit Adversary(Evidence& evidence) : evidence_(evidence), scenario_(evidence.scenario()) {}

  // What the attack sends, in order. Nothing, if what it needs does not exist yet.
  std::vector<Shot> attack(const moves::Attack& attack);

  // A faulty node's reply to a fetch request. `asker` tells a node's copies apart.
  std::vector<BlockPtr> answer(const FaultyNode& faulty, NodeId requester, std::size_t asker,
                               const Digest& digest);

 private:
  // An attack, as it applies to the receivers that share a view and a value.
  struct Aim {
    const moves::Attack& attack;
    const std::vector<NodeId>& attackers;
    View view;
    Bytes value;
  };
  using Volley = std::vector<Forged>;

  // adversary.cpp
  Bytes value_for(const moves::Attack& attack, View view, NodeId receiver) const;
  Volley forge(const Aim& aim);
  const Identity& key_of(NodeId faulty) const;
  static void add(Volley& volley, NodeId from, Message message);

  // votes.cpp
  Volley inits(const Aim& aim) const;
  Volley votes(const Aim& aim, Vote::Kind kind) const;
  Volley future_votes(const Aim& aim) const;
  Vote vote(NodeId voter, Vote::Kind kind, View view, const Bytes& value, Flaw flaw) const;
  std::optional<Certificate> certificate(Certificate::Kind kind, View view, const Bytes& value,
                                         Flaw flaw) const;
  std::optional<Certificate> any_certificate(Certificate::Kind kind, View view) const;

  // blocks.cpp
  Volley certify(const Aim& aim, Certificate::Kind kind);
  Volley noadopts(const Aim& aim);
  Volley data(const Aim& aim);
  Volley propose(const Aim& aim);
  std::vector<BlockPtr> justify(View view, const moves::Attack& attack);
  std::vector<BlockPtr> noadopt_quorum(View view, Flaw flaw);
  BlockPtr noadopt(NodeId author, View view, const moves::Attack& attack);
  BlockPtr carrier_of(const Certificate& certificate);
  BlockPtr seal(BlockContent content, const moves::Attack& attack);
  static void send(Volley& volley, NodeId from, const BlockPtr& block, Via via);

  // direct.cpp
  void add_direct_messages(Volley& volley, const Aim& aim) const;
  std::vector<BlockPtr> justify_directly(View view, const moves::Attack& attack);

  Evidence& evidence_;
  const Scenario& scenario_;
  std::uint64_t blocks_made_ = 0;
  std::map<std::size_t, std::vector<bool>> already_has_;  // By asker, then by block.
};

}  // namespace bbca::check
