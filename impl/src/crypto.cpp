// All use of Crypto++.
#include <cryptopp/integer.h>
#include <cryptopp/nbtheory.h>
#include <cryptopp/sha.h>
#include <cryptopp/xed25519.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "bbca/ed25519.hpp"

namespace bbca {

Digest sha256(ByteView bytes) {
  Digest digest{};
  CryptoPP::SHA256().CalculateDigest(digest.data(), bytes.data(), bytes.size());
  return digest;
}

namespace ed25519 {
namespace {

using CryptoPP::Integer;

Integer little_endian(ByteView bytes) {
  return {bytes.data(), bytes.size(), Integer::UNSIGNED, CryptoPP::LITTLE_ENDIAN_ORDER};
}

class Ed25519Signer final : public Signer {
 public:
  explicit Ed25519Signer(const SecretKey& secret) : signer_(secret.data()) {}

  Signature sign(ByteView content) const override {
    Signature signature{};
    signer_.SignMessage(CryptoPP::NullRNG(), content.data(), content.size(), signature.data());
    return signature;
  }

 private:
  CryptoPP::ed25519Signer signer_;
};

class Ed25519Verifier final : public Verifier {
 public:
  bool verify(const PublicKey& key, ByteView content, const Signature& signature) const override {
    // RFC 8032 §5.1.7 requires S < L. Crypto++ 8.7 also accepts S + L.
    return little_endian(ByteView(signature).last(32)) < order_ &&
           CryptoPP::ed25519Verifier(key.data())
               .VerifyMessage(content.data(), content.size(), signature.data(), signature.size());
  }

 private:
  Integer order_ = Integer::Power2(252) + Integer("27742317777372353535851937790883648493");
};

// Anyone can sign for a key of small order, and a second encoding would seat one key twice.
const char* defect(PublicKey key) {
  const Integer p = Integer::Power2(255) - 19;
  const Integer d = (p - 121665) * Integer(121666).InverseMod(p) % p;
  key.back() &= 0x7FU;  // The sign of x.
  const Integer y = little_endian(key);
  if (y >= p) return "is not canonical";
  const Integer yy = y * y % p;
  const Integer xx = (yy + p - 1) * ((d * yy + 1) % p).InverseMod(p) % p;
  // Orders 1 and 2 have x = 0, order 4 has y = 0, and order 8 has x² = -y².
  if (xx.IsZero() || y.IsZero() || xx + yy == p) return "has small order";
  if (CryptoPP::Jacobi(xx, p) != 1) return "is not on the curve";
  return nullptr;
}

}  // namespace

PublicKey public_key(const SecretKey& secret) {
  const CryptoPP::ed25519Signer signer(secret.data());
  const auto& pair = dynamic_cast<const CryptoPP::ed25519PrivateKey&>(signer.GetPrivateKey());
  PublicKey key{};
  std::copy_n(pair.GetPublicKeyBytePtr(), key.size(), key.begin());
  return key;
}

std::shared_ptr<const Signer> signer(const SecretKey& secret) {
  return std::make_shared<const Ed25519Signer>(secret);
}

Committee committee(std::vector<PublicKey> keys) {
  Committee result(std::move(keys), std::make_shared<const Ed25519Verifier>());
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (const char* problem = defect(result.keys()[i])) {
      throw std::invalid_argument("committee key " + std::to_string(i) + " " + problem);
    }
  }
  return result;
}

Identity identity(const Committee& committee, const SecretKey& secret) {
  const auto& keys = committee.keys();
  const auto self = static_cast<NodeId>(std::ranges::find(keys, public_key(secret)) - keys.begin());
  return verifying_once({committee, self, signer(secret)});
}

}  // namespace ed25519
}  // namespace bbca
