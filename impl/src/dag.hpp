// The blocks that a node has delivered. Every block's ancestors are here too.
#pragma once

#include <cstring>
#include <optional>
#include <unordered_map>
#include <vector>

#include "bbca/block.hpp"

namespace bbca {

class Dag {
 public:
  // A set of delivered blocks that holds the ancestors of each. It starts as genesis alone.
  using Prefix = std::vector<bool>;

  explicit Dag(const Committee& committee);

  // All of the block's parents must be here.
  void add(const BlockPtr& block);

  BlockPtr find(const Digest& digest) const;  // Null if it is not here.
  std::optional<Digest> missing_parent(const Block& block) const;

  const BlockPtr& genesis() const { return vertices_.front().block; }
  const BlockPtr& latest(NodeId author) const { return latest_[author]; }  // Genesis at first.

  // The new-view block with the highest certificate in the whole DAG, or among the ancestors of
  // `block`. Genesis stands for its own certificate.
  const BlockPtr& highest_certificate() const { return vertices_[highest_].block; }
  const BlockPtr& highest_certificate(const Block& block) const;

  // The backbone block that a certificate, or a result of the two above, is for.
  const BlockPtr& certified(const Certificate& certificate) const;
  const BlockPtr& certified(const BlockPtr& carrier) const;

  // Adds `tip` and its ancestors to `prefix`, and returns those that were not in it, in commit
  // order (E19).
  std::vector<BlockPtr> extend(Prefix& prefix, const Block& tip) const;

 private:
  struct Vertex {
    BlockPtr block;
    std::size_t depth;    // The length of its longest chain of ancestors.
    std::size_t highest;  // The highest certificate, its own included.
  };

  struct DigestHash {
    std::size_t operator()(const Digest& digest) const noexcept {
      std::size_t hash = 0;
      std::memcpy(&hash, digest.data(), sizeof hash);
      return hash;
    }
  };

  std::size_t higher(std::size_t first, std::size_t second) const;

  std::vector<Vertex> vertices_;  // In order of delivery.
  std::unordered_map<Digest, std::size_t, DigestHash> positions_;
  std::vector<BlockPtr> latest_;
  std::size_t highest_ = 0;
};

}  // namespace bbca
