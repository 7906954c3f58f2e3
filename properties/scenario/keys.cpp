#include "scenario/keys.hpp"

#include <bit>
#include <cstring>
#include <map>
#include <string>
#include <utility>

#include "scenario/mix.hpp"

namespace bbca::check {
namespace {

std::uint64_t little_endian(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

// Starts from the key's first word and the length, then mixes in whole words, then single bytes.
Signature ideal_signature(const PublicKey& key, ByteView content) {
  std::uint64_t hash = mix(little_endian(key.data()) ^ content.size());
  for (; content.size() >= 8; content = content.subspan(8)) {
    hash = mix(hash ^ little_endian(content.data()));
  }
  for (const std::uint8_t byte : content) hash = mix(hash ^ byte);
  Signature signature{};
  for (std::size_t i = 0; i < 8; ++i) signature[i] = static_cast<std::uint8_t>(hash >> (8 * i));
  return signature;
}

class IdealSigner final : public Signer {
 public:
  explicit IdealSigner(const PublicKey& key) : key_(key) {}
  Signature sign(ByteView content) const override { return ideal_signature(key_, content); }

 private:
  PublicKey key_;
};

class IdealVerifier final : public Verifier {
 public:
  bool verify(const PublicKey& key, ByteView content, const Signature& signature) const override {
    return signature == ideal_signature(key, content);
  }
};

std::vector<Identity> seat(Signatures scheme, std::uint32_t nodes) {
  const bool ideal = scheme == Signatures::ideal;
  std::vector<PublicKey> keys;
  keys.reserve(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    keys.push_back(ideal ? test_secret(node) : ed25519::public_key(test_secret(node)));
  }
  // All simulated nodes share one memory of verified signatures.
  const Committee committee =
      ideal ? ideal_committee(keys)
            : ed25519::identity(ed25519::committee(keys), test_secret(0)).committee();
  std::vector<Identity> members;
  members.reserve(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    members.emplace_back(committee, node,
                         ideal ? ideal_signer(keys[node]) : ed25519::signer(test_secret(node)));
  }
  return members;
}

}  // namespace

const Keys& keys_for(Signatures scheme, std::uint32_t nodes) {
  static std::map<std::pair<Signatures, std::uint32_t>, Keys> made;
  if (const auto found = made.find({scheme, nodes}); found != made.end()) return found->second;
  const std::vector<Identity> members = seat(scheme, nodes);
  const Keys keys{members.front().committee(), members, seat(scheme, nodes + 1)};
  return made.emplace(std::pair(scheme, nodes), keys).first->second;
}

ed25519::SecretKey test_secret(NodeId node) {
  const std::string text = "bbca test key " + std::to_string(node);
  return sha256(Bytes(text.begin(), text.end()));
}

Committee ideal_committee(std::vector<PublicKey> keys) {
  return {std::move(keys), std::make_shared<const IdealVerifier>()};
}

std::shared_ptr<const Signer> ideal_signer(const PublicKey& key) {
  return std::make_shared<const IdealSigner>(key);
}

}  // namespace bbca::check
