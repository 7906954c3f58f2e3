// For tests that drive the library directly.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "bbca/node.hpp"
#include "scenario/keys.hpp"

namespace bbca::test {

inline constexpr auto echo = Vote::Kind::echo;
inline constexpr auto ready = Vote::Kind::ready;
inline constexpr auto adopt = Certificate::Kind::adopt;
inline constexpr auto complete = Certificate::Kind::complete;

inline Bytes bytes(std::string_view text) { return {text.begin(), text.end()}; }

inline Bytes from_hex(const std::string& hex) {
  Bytes result;
  for (std::size_t i = 0; i < hex.size(); i += 2) {
    result.push_back(static_cast<std::uint8_t>(std::stoi(hex.substr(i, 2), nullptr, 16)));
  }
  return result;
}

inline Effects& operator+=(Effects& effects, const Effects& more) {
  effects.insert(effects.end(), more.begin(), more.end());
  return effects;
}

template <typename Kind>
std::vector<Kind> all(const Effects& effects) {
  std::vector<Kind> found;
  for (const Effect& effect : effects) {
    if (const auto* each = std::get_if<Kind>(&effect)) found.push_back(*each);
  }
  return found;
}

template <typename Kind>
std::vector<Kind> sent(const Effects& effects) {
  std::vector<Kind> found;
  for (const Send& send : all<Send>(effects)) {
    if (const auto* each = std::get_if<Kind>(&send.message)) found.push_back(*each);
  }
  return found;
}

// What a node did, such as "deliver, enter 2, ECHO". A refusal shows as its name.
inline std::string outline(const Effects& effects) {
  struct Words {
    std::string operator()(const Send& send) const {
      if (const auto* vote = std::get_if<Vote>(&send.message)) {
        return vote->kind == echo ? "ECHO" : "READY";
      }
      return std::holds_alternative<FetchRequest>(send.message) ? "FETCH" : "send";
    }
    std::string operator()(const Complete&) const { return "complete"; }
    std::string operator()(const Probed& each) const { return each.adopted ? "adopt" : "noadopt"; }
    std::string operator()(const SetTimer& each) const {
      return "enter " + std::to_string(each.view);
    }
    std::string operator()(const Deliver&) const { return "deliver"; }
    std::string operator()(const Commit& each) const {
      return "commit " + std::to_string(each.view);
    }
    std::string operator()(const Dropped& each) const { return std::string(name(each.reason)); }
  };
  std::string text;
  for (const Effect& effect : effects) {
    text.append(text.empty() ? "" : ", ").append(std::visit(Words(), effect));
  }
  return text;
}

inline std::vector<Digest> digests(const std::vector<BlockPtr>& blocks) {
  std::vector<Digest> result;
  result.reserve(blocks.size());
  for (const BlockPtr& block : blocks) result.push_back(block->digest());
  return result;
}

inline std::vector<BlockPtr> log_of(const Effects& effects) {
  std::vector<BlockPtr> log;
  for (const Commit& commit : all<Commit>(effects)) {
    log.insert(log.end(), commit.blocks.begin(), commit.blocks.end());
  }
  return log;
}

inline const std::vector<Identity>& members(std::uint32_t n) {
  return check::keys_for(check::Signatures::ideal, n).members;
}

inline Node started(const Identity& identity, const NodeConfig& config = {}) {
  Node node(identity, config);
  node.start();
  return node;
}

// Holds every key of a committee of four, and so can play all of n0's peers.
class Forge {
 public:
  explicit Forge(const std::vector<Identity>& four = members(4)) : keys(four) {}

  const std::vector<Identity>& keys;
  const Committee& committee = keys[0].committee();
  const BlockPtr genesis = bbca::genesis(committee);

  static InstanceId bid(View view) { return {static_cast<NodeId>(view % 4), view}; }

  Vote vote(NodeId voter, Vote::Kind kind, const BlockPtr& block) const {
    return make_vote(keys[voter], kind, bid(block->view), as_value(block->digest()));
  }

  // Signed by members 1, 2 and 3 of `signers`.
  static Certificate certify(Certificate::Kind kind, InstanceId bid, const Bytes& value,
                             const std::vector<Identity>& signers = members(4)) {
    Certificate made{kind, bid, value, {}};
    for (const NodeId signer : {1U, 2U, 3U}) {
      const Vote vote = make_vote(signers[signer], kind == adopt ? echo : ready, bid, value);
      made.votes.push_back({signer, vote.signature});
    }
    return made;
  }

  static Certificate certify(Certificate::Kind kind, const BlockPtr& block) {
    return certify(kind, bid(block->view), as_value(block->digest()));
  }

  BlockPtr data(NodeId author, const std::vector<BlockPtr>& references = {}, View view = 1) {
    return next({.author = author, .view = view}, references);
  }

  BlockPtr backbone(View view, const std::vector<BlockPtr>& justification,
                    const std::vector<BlockPtr>& references = {}) {
    return next({.kind = Block::Kind::backbone,
                 .author = bid(view).sender,
                 .view = view,
                 .justification = digests(justification)},
                references);
  }

  BlockPtr new_view(NodeId author, const Certificate& certificate) {
    return next({.kind = Block::Kind::new_view,
                 .author = author,
                 .view = certificate.bid.view,
                 .certificate = certificate});
  }

  BlockPtr noadopt(NodeId author, View view) {
    return next({.kind = Block::Kind::new_view,
                 .author = author,
                 .view = view,
                 .noadopt = keys[author].sign({Statement::Kind::noadopt, bid(view), {}})});
  }

  // The block after `change`, signed again by its first author.
  BlockPtr edited(const BlockPtr& block, const auto& change) const {
    BlockContent content = *block;
    change(content);
    return std::make_shared<const Block>(std::move(content), keys[block->author]);
  }

 private:
  BlockPtr next(BlockContent content, const std::vector<BlockPtr>& references = {}) {
    const NodeId author = content.author;
    content.sequence = ++sequences_.at(author);
    content.references = digests(references);
    std::ranges::sort(content.references);
    return std::make_shared<const Block>(std::move(content), keys[author]);
  }

  std::array<std::uint64_t, 4> sequences_{};
};

// Correct nodes, on a network that delivers in the order of sending.
class Network {
 public:
  struct Letter {
    NodeId from;
    NodeId to;
    Message message;
  };

  explicit Network(const std::vector<Identity>& identities, const NodeConfig& config = {})
      : effects(identities.size()), committed_(identities.size()) {
    for (const Identity& identity : identities) nodes.emplace_back(identity, config);
  }

  void start() {
    for (NodeId node = 0; node < nodes.size(); ++node) carry_out(node, nodes[node].start());
  }

  void carry_out(NodeId from, const Effects& out) {
    effects[from] += out;
    for (const Commit& commit : all<Commit>(out)) committed_[from] = commit.view;
    for (const Send& send : all<Send>(out)) {
      for (NodeId to = 0; to < nodes.size(); ++to) {
        if (send.to.value_or(to) == to) in_flight.push_back({from, to, send.message});
      }
    }
  }

  void run_until_all_commit(View view) {
    for (int left = 100'000; std::ranges::min(committed_) < view; --left) {
      ASSERT_TRUE(left > 0 && !in_flight.empty()) << "the chain has stalled";
      const Letter letter = in_flight.front();
      in_flight.pop_front();
      carry_out(letter.to, nodes[letter.to].receive(letter.from, letter.message));
    }
  }

  std::vector<Node> nodes;
  std::vector<Effects> effects;
  std::deque<Letter> in_flight;

 private:
  std::vector<View> committed_;
};

// Lists each signature that an identity is asked to verify.
class ListingVerifier final : public Verifier {
 public:
  explicit ListingVerifier(Identity inner) : inner_(std::move(inner)) {}

  bool verify(const PublicKey& key, ByteView content, const Signature& signature) const override {
    asked.push_back(signature);
    return inner_.committee().verifier()->verify(key, content, signature);
  }

  // It must not outlive this object.
  Identity identity() const {
    const std::shared_ptr<const Verifier> unowned(std::shared_ptr<void>(), this);
    return {Committee(inner_.committee().keys(), unowned), inner_.self(), inner_.signer()};
  }

  mutable std::vector<Signature> asked;

 private:
  Identity inner_;
};

}  // namespace bbca::test
