#include <set>
#include <utility>

#include "bbca/committee.hpp"
#include "writer.hpp"

namespace bbca {
namespace {

// Remembers at least the last `generation_size` good signatures, and at most twice that many.
class Memo final : public Signer, public Verifier {
 public:
  explicit Memo(Identity inner) : inner_(std::move(inner)) {}

  Signature sign(ByteView content) const override {
    const Signature signature = inner_.signer()->sign(content);
    remember(fingerprint(inner_.committee().keys()[inner_.self()], content, signature));
    return signature;
  }

  bool verify(const PublicKey& key, ByteView content, const Signature& signature) const override {
    const Digest print = fingerprint(key, content, signature);
    if (young_.contains(print) || old_.contains(print)) return true;
    if (!inner_.committee().verifier()->verify(key, content, signature)) return false;
    remember(print);
    return true;
  }

 private:
  static constexpr std::size_t generation_size = 16384;

  static Digest fingerprint(const PublicKey& key, ByteView content, const Signature& signature) {
    Writer out;
    out.raw(key);
    out.raw(signature);
    out.raw(content);
    return sha256(out.take());
  }

  void remember(const Digest& print) const {
    if (young_.size() == generation_size) old_ = std::exchange(young_, {});
    young_.insert(print);
  }

  Identity inner_;
  mutable std::set<Digest> young_;
  mutable std::set<Digest> old_;
};

}  // namespace

Identity verifying_once(const Identity& identity) {
  const auto memo = std::make_shared<const Memo>(identity);
  return {Committee(identity.committee().keys(), memo), identity.self(), memo};
}

}  // namespace bbca
