// Who takes part, how many make a quorum, and what they sign.
#pragma once

#include <memory>
#include <vector>

#include "bbca/types.hpp"

namespace bbca {

// Signs with one node's key.
class Signer {
 public:
  virtual ~Signer() = default;
  virtual Signature sign(ByteView content) const = 0;
};

class Verifier {
 public:
  virtual ~Verifier() = default;
  virtual bool verify(const PublicKey& key, ByteView content, const Signature& signature) const = 0;
};

// Everything that is ever signed.
struct Statement {
  enum class Kind : std::uint8_t { echo = 1, ready = 2, noadopt = 3, block = 4 };
  Kind kind = Kind::echo;
  InstanceId bid;
  ByteView value;
};

class Committee {
 public:
  // Throws std::invalid_argument for no keys, too many, or a repeated one.
  Committee(std::vector<PublicKey> keys, std::shared_ptr<const Verifier> verifier);

  std::size_t size() const { return keys_->size(); }
  std::size_t faults() const;  // f
  std::size_t quorum() const;  // The paper's 2f+1, for any n.
  const Digest& id() const { return id_; }
  const std::vector<PublicKey>& keys() const { return *keys_; }
  const std::shared_ptr<const Verifier>& verifier() const { return verifier_; }

  Bytes signed_content(const Statement& statement) const;
  bool verify(NodeId signer, const Statement& statement, const Signature& signature) const;

 private:
  std::shared_ptr<const std::vector<PublicKey>> keys_;
  std::shared_ptr<const Verifier> verifier_;
  Digest id_{};
};

// One member of a committee, with its key.
class Identity {
 public:
  // Throws std::invalid_argument unless `self` is a member and has a signer.
  Identity(Committee committee, NodeId self, std::shared_ptr<const Signer> signer);

  const Committee& committee() const { return committee_; }
  NodeId self() const { return self_; }
  const std::shared_ptr<const Signer>& signer() const { return signer_; }

  Signature sign(const Statement& statement) const;

 private:
  Committee committee_;
  NodeId self_;
  std::shared_ptr<const Signer> signer_;
};

// The same identity, except that it does not verify a signature that it recently made or checked.
// Votes come back in certificates, so this saves most of a node's verifying.
Identity verifying_once(const Identity& identity);

}  // namespace bbca
