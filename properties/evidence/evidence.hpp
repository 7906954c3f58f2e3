// All that has been sent in a run. The adversary builds from it and the oracles judge by it. It
// shares no logic with the library's DAG and validation, so a fault in those cannot hide itself.
#pragma once

#include <array>
#include <cstring>
#include <memory>
#include <unordered_map>
#include <vector>

#include "scenario/keys.hpp"

namespace bbca::check {

using MessagePtr = std::shared_ptr<const Message>;

// The votes of correct nodes for one value. Faulty nodes can add theirs to any value at any time.
struct Ballot {
  Bytes value;
  std::vector<SignedBy> echoes;
  std::vector<SignedBy> readies;

  const std::vector<SignedBy>& votes_for(Certificate::Kind kind) const {
    return kind == Certificate::Kind::adopt ? echoes : readies;
  }
};

struct KnownBlock {
  BlockPtr block;
  std::size_t index = 0;  // Counts known blocks; genesis is 0. Parents come first.
  std::size_t depth = 0;
  View certified = 0;            // The highest certificate in its history, its own included.
  const char* defect = nullptr;  // Why it is invalid, if it is.
  std::vector<const KnownBlock*> parents;
};

// The blocks listed here are valid.
struct ViewEvidence {
  std::vector<Ballot> ballots;
  std::vector<const KnownBlock*> proposals;
  std::vector<const KnownBlock*> noadopts;
  std::vector<const KnownBlock*> certificates;

  const Ballot* ballot(const Bytes& value) const;
};

// The blocks in a message, parents first. Either may be null.
std::array<const BlockPtr*, 2> blocks_in(const Message& message);

class Evidence {
 public:
  explicit Evidence(const Scenario& scenario);

  const Scenario& scenario() const { return scenario_; }
  const Keys& keys() const { return keys_; }
  const Thresholds& thresholds() const { return thresholds_; }
  const NodeSet& correct() const { return correct_; }
  std::size_t faulty_count() const { return scenario_.faulty.size(); }

  void record(NodeId node, const Effects& effects);
  void record(const MessagePtr& message);  // For replays.
  const KnownBlock& record(const BlockPtr& block);

  const ViewEvidence& at(View view) const;
  const KnownBlock* find(const Digest& digest) const;
  const KnownBlock& genesis() const { return *genesis_; }
  const KnownBlock& latest(NodeId author) const { return *latest_[author]; }
  std::size_t block_count() const { return blocks_.size(); }
  const MessagePtr& recent(std::size_t age) const;  // Null if nothing was sent that long ago.

  // For correct nodes. The frontier is the highest view that one has entered.
  View view_of(NodeId node) const { return views_[node]; }
  View frontier() const { return frontier_; }

  // Whether anyone who saw every vote and held the faulty keys could assemble the certificate.
  bool can_certify(const Ballot& ballot, Certificate::Kind kind) const {
    return ballot.votes_for(kind).size() + faulty_count() >= thresholds_.q;
  }

 private:
  struct DigestHash {
    std::size_t operator()(const Digest& digest) const noexcept {
      std::size_t hash = 0;
      std::memcpy(&hash, digest.data(), sizeof hash);
      return hash;
    }
  };

  void record(NodeId voter, const Vote& vote);

  const Scenario& scenario_;
  const Keys& keys_;
  Thresholds thresholds_;
  NodeSet correct_;
  std::unordered_map<View, ViewEvidence> by_view_;
  std::unordered_map<Digest, KnownBlock, DigestHash> blocks_;
  const KnownBlock* genesis_ = nullptr;
  std::vector<const KnownBlock*> latest_;
  std::vector<View> views_;
  View frontier_ = 0;
  std::array<MessagePtr, 32> recent_;
  std::size_t messages_ = 0;
};

}  // namespace bbca::check
