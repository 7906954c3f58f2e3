// What a node keeps until it can act on it (E6). Each peer has its own quotas, so that a faulty
// one can push out nothing but its own messages.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "bbca/message.hpp"
#include "dag.hpp"

namespace bbca {

// INITs, votes and relayed certificates for a block that is not delivered yet.
class HeldVotes {
 public:
  struct Held {
    NodeId from;
    Message message;
  };

  HeldVotes(std::size_t peers, View views_per_peer) : by_peer_(peers), quota_(views_per_peer) {}

  // Keeps one message of each kind a view. Returns whether that evicted the peer's lowest view.
  bool hold(NodeId from, View view, const Message& message);

  // Takes out all that waited for this backbone block.
  std::vector<Held> release(const Block& block);

 private:
  std::vector<std::map<View, std::vector<Message>>> by_peer_;
  View quota_;
};

// Blocks with an ancestor that is not delivered yet.
class HeldBlocks {
 public:
  struct Held {
    NodeId from;
    BlockPtr block;
    Digest awaited;  // One of its missing parents.
  };

  explicit HeldBlocks(std::size_t blocks_per_peer) : quota_(blocks_per_peer) {}

  bool contains(NodeId from, const Block& block) const;

  // Returns whether that evicted the peer's lowest block, which may be this one.
  bool hold(Held held);

  // Takes out the blocks that `delivered` was the last missing parent of.
  std::vector<Held> release(const Dag& dag, const Block& delivered);

 private:
  std::vector<Held> blocks_;
  std::size_t quota_;
};

}  // namespace bbca
