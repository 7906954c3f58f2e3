#include "bbca/committee.hpp"

#include <set>
#include <stdexcept>
#include <utility>

#include "writer.hpp"

namespace bbca {
namespace {

constexpr std::array<std::uint8_t, 8> domain = {'b', 'b', 'c', 'a', '/', 'v', '1', 0};

}  // namespace

Committee::Committee(std::vector<PublicKey> keys, std::shared_ptr<const Verifier> verifier)
    : keys_(std::make_shared<const std::vector<PublicKey>>(std::move(keys))),
      verifier_(std::move(verifier)) {
  if (size() == 0 || size() > max_committee_size) {
    throw std::invalid_argument("a committee has from 1 to 4096 members");
  }
  if (std::set(keys_->begin(), keys_->end()).size() != size()) {
    throw std::invalid_argument("a committee key is repeated");
  }
  if (!verifier_) throw std::invalid_argument("a committee needs a verifier");
  Writer out;
  out.raw(domain);
  out.write(*keys_);
  id_ = sha256(out.take());
}

std::size_t Committee::faults() const { return (size() - 1) / 3; }

// The least size at which any two quorums share a correct node (E1).
std::size_t Committee::quorum() const { return (size() + faults()) / 2 + 1; }

// No signature serves another protocol, committee, kind or instance (E3).
Bytes Committee::signed_content(const Statement& statement) const {
  Writer out;
  out.raw(domain);
  out.raw(id_);
  out.u8(statement.kind);
  out.write(statement.bid);
  out.raw(statement.value);
  return out.take();
}

bool Committee::verify(NodeId signer, const Statement& statement,
                       const Signature& signature) const {
  return signer < size() && verifier_->verify(keys()[signer], signed_content(statement), signature);
}

Identity::Identity(Committee committee, NodeId self, std::shared_ptr<const Signer> signer)
    : committee_(std::move(committee)), self_(self), signer_(std::move(signer)) {
  if (self_ >= committee_.size()) throw std::invalid_argument("the node is not in the committee");
  if (!signer_) throw std::invalid_argument("an identity needs a signer");
}

Signature Identity::sign(const Statement& statement) const {
  return signer_->sign(committee_.signed_content(statement));
}

}  // namespace bbca
