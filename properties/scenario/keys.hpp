// The committees that scenarios run with. Every key here is public knowledge.
#pragma once

#include <vector>

#include "bbca/ed25519.hpp"
#include "scenario/scenario.hpp"

namespace bbca::check {

struct Keys {
  Committee committee;
  std::vector<Identity> members;
  // The same keys, seated in another committee. What they sign there must be worthless here.
  std::vector<Identity> elsewhere;
};

// Made once for each scheme and size.
const Keys& keys_for(Signatures scheme, std::uint32_t nodes);

// SHA-256 of "bbca test key " and the node's number. With ideal signatures it is the public key
// too.
ed25519::SecretKey test_secret(NodeId node);

// The ideal scheme is a 64-bit hash of key and content. Anyone could compute it; it stands for an
// unforgeable signature because the adversary signs only through the identities that it is given.
Committee ideal_committee(std::vector<PublicKey> keys);
std::shared_ptr<const Signer> ideal_signer(const PublicKey& key);

}  // namespace bbca::check
