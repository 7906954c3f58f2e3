#include "bbca/block.hpp"

#include <algorithm>
#include <utility>

#include "writer.hpp"

namespace bbca {
namespace {

Digest digest_of(const BlockContent& content) {
  Writer out;
  out.write(content);
  return sha256(out.take());
}

}  // namespace

Block::Block(BlockContent content, const Signature& signature)
    : BlockContent(std::move(content)),
      digest_(digest_of(*this)),
      signature_(signature),
      parents_(references) {
  parents_.insert(parents_.end(), justification.begin(), justification.end());
  if (certificate) {
    if (const auto certified = as_digest(certificate->value)) parents_.push_back(*certified);
  }
}

Block::Block(BlockContent content, const Identity& signer)
    : Block(std::move(content), Signature{}) {
  signature_ = signer.sign(statement());
}

BlockPtr genesis(const Committee& committee) {
  BlockContent content;
  content.kind = Block::Kind::backbone;
  content.payload = as_value(committee.id());
  return std::make_shared<const Block>(std::move(content), Signature{});
}

Bytes as_value(const Digest& digest) { return {digest.begin(), digest.end()}; }

std::optional<Digest> as_digest(ByteView value) {
  Digest digest{};
  if (value.size() != digest.size()) return std::nullopt;
  std::ranges::copy(value, digest.begin());
  return digest;
}

}  // namespace bbca
