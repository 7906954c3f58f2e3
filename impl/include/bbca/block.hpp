// The blocks of BBCA-Chain.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "bbca/certificate.hpp"

namespace bbca {

// What a block's digest covers: all of it but the author's signature.
struct BlockContent {
  enum class Kind : std::uint8_t { backbone = 1, new_view = 2, data = 3 };
  Kind kind = Kind::data;
  NodeId author = 0;
  View view = 0;                           // A new-view block names the view being left (E12).
  std::uint64_t sequence = 0;              // Counts the author's blocks from 1.
  std::vector<Digest> references;          // Ascending.
  std::vector<Digest> justification;       // Backbone: the new-view blocks of view - 1.
  std::optional<Certificate> certificate;  // New-view: either this,
  std::optional<Signature> noadopt;        // or this.
  Bytes payload;
};

// Shared and never changed, so that what it derives from its content stays true.
class Block : public BlockContent {
 public:
  Block(BlockContent content, const Signature& signature);
  Block(BlockContent content, const Identity& signer);

  const Digest& digest() const { return digest_; }
  const Signature& signature() const { return signature_; }
  Statement statement() const { return {Statement::Kind::block, {author, view}, digest_}; }

  // Every block that this one names: references, justification and the certified block.
  const std::vector<Digest>& parents() const { return parents_; }

 private:
  Digest digest_;
  Signature signature_;
  std::vector<Digest> parents_;
};

using BlockPtr = std::shared_ptr<const Block>;

// The backbone block of view 0. Every node starts with it, certified and committed.
BlockPtr genesis(const Committee& committee);

// In the chain, BBCA's value is a block's digest.
Bytes as_value(const Digest& digest);
std::optional<Digest> as_digest(ByteView value);

}  // namespace bbca
