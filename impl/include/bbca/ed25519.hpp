// Ed25519 (RFC 8032), the signature scheme that the specification names.
#pragma once

#include <memory>
#include <vector>

#include "bbca/committee.hpp"

namespace bbca::ed25519 {

using SecretKey = std::array<std::uint8_t, 32>;

PublicKey public_key(const SecretKey& secret);
std::shared_ptr<const Signer> signer(const SecretKey& secret);

// Throws std::invalid_argument for a key that is repeated, not canonical, off the curve or of
// small order.
Committee committee(std::vector<PublicKey> keys);

// The member that owns `secret`, verifying_once. Throws std::invalid_argument if there is none.
Identity identity(const Committee& committee, const SecretKey& secret);

}  // namespace bbca::ed25519
