// Committees, signed content and the edges of Ed25519.
#include <cryptopp/integer.h>
#include <cryptopp/sha.h>

#include <algorithm>

#include "cases.hpp"
#include "scenario/text.hpp"

namespace bbca::vectors {
namespace {

using CryptoPP::Integer;

Integer field_prime() { return Integer::Power2(255) - 19; }
Integer group_order() {
  return Integer::Power2(252) + Integer("27742317777372353535851937790883648493");
}

Integer number(ByteView bytes) {
  return {bytes.data(), bytes.size(), Integer::UNSIGNED, CryptoPP::LITTLE_ENDIAN_ORDER};
}

// A scalar, or the point with this y.
Digest encoded(const Integer& value) {
  Digest bytes{};
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = value.GetByte(i);
  return bytes;
}

Bytes joined(std::initializer_list<ByteView> parts) {
  Bytes all;
  for (const ByteView part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

Bytes sha512(ByteView bytes) {
  Bytes digest(64);
  CryptoPP::SHA512().CalculateDigest(digest.data(), bytes.data(), bytes.size());
  return digest;
}

// Node 0's signature with nonce 0, for which [S]B - [k]A is the neutral point whatever R says.
Bytes sign_with_zero_nonce(const Digest& r, ByteView content) {
  Bytes scalar = sha512(check::test_secret(0));
  scalar.resize(32);
  scalar.front() &= 0xF8U;
  scalar.back() = static_cast<std::uint8_t>((scalar.back() & 0x7FU) | 0x40U);
  const Integer k = number(sha512(joined({r, keys().committee.keys()[0], content})));
  return joined({r, encoded(k * number(scalar) % group_order())});
}

}  // namespace

Json committees() {
  Json cases;
  for (const std::uint32_t n : {1U, 3U, 4U, 5U, 6U, 7U, 10U}) {
    const Committee& committee = keys(n).committee;
    cases.push_back({{"name", "n = " + std::to_string(n)},
                     {"keys", hex_list(committee.keys())},
                     {"reason", valid},
                     {"id", hex(committee.id())},
                     {"f", committee.faults()},
                     {"q", committee.quorum()},
                     {"genesis", hex(genesis(committee)->digest())}});
  }
  const auto add = [&](const char* name, const std::vector<PublicKey>& list, const char* reason) {
    cases.push_back({{"name", name}, {"keys", hex_list(list)}, {"reason", reason}});
  };
  const PublicKey good = keys().committee.keys()[0];
  const Integer p = field_prime();
  const Integer order_8 =
      number(*check::from_hex("26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05"));
  add("no keys", {}, "bad-size");
  add("a key twice", {good, keys().committee.keys()[1], good}, "repeated-key");
  add("y = p + 3, a second encoding of a point", {good, encoded(p + 3)}, "not-canonical");
  add("y = p + 1, which is also of small order", {good, encoded(p + 1)}, "not-canonical");
  add("order 1", {good, encoded(1)}, "small-order");
  add("order 1, with the sign bit", {good, encoded(Integer::Power2(255) + 1)}, "small-order");
  add("order 2", {good, encoded(p - 1)}, "small-order");
  add("order 4", {good, PublicKey{}}, "small-order");
  add("order 8", {good, encoded(order_8)}, "small-order");
  add("order 8, with the other y", {good, encoded(p - order_8)}, "small-order");
  add("y = 2", {good, encoded(2)}, "not-on-curve");
  add("the first bad key decides", {encoded(2), encoded(1)}, "not-on-curve");
  return {{"cases", cases}};
}

Json statements() {
  using enum Statement::Kind;
  Json cases;
  const auto add = [&](const char* name, NodeId signer, const Statement& statement) {
    const Bytes content = keys().committee.signed_content(statement);
    const auto secret = check::test_secret(signer);
    cases.push_back({{"name", name},
                     {"statement", statement.kind},
                     {"node", statement.bid.sender},
                     {"view", statement.bid.view},
                     {"value", hex(statement.value)},
                     {"content", hex(content)},
                     {"signer", signer},
                     {"secret", hex(secret)},
                     {"signature", hex(keys().members[signer].sign(statement))},
                     {"ideal", hex(check::ideal_signer(secret)->sign(content))}});
  };
  const Bytes value{'h', 'i'};
  const Digest digest = sha256(value);
  add("ECHO", 0, {echo, {2, 7}, value});
  add("READY", 1, {ready, {2, 7}, value});
  add("ECHO of the empty value", 2, {echo, {2, 7}, {}});
  add("noadopt", 3, {noadopt, {1, 0x0102030405}, {}});
  add("block", 3, {block, {3, 9}, digest});
  return {{"keys", hex_list(keys().committee.keys())}, {"cases", cases}};
}

Json signatures() {
  const Bytes content{'h', 'i'};
  const Signature good = keys().members[0].signer()->sign(content);
  Json cases;
  const auto add = [&](const char* name, ByteView signature, bool verifies) {
    cases.push_back({{"name", name},
                     {"key", hex(keys().committee.keys()[0])},
                     {"content", hex(content)},
                     {"signature", hex(signature)},
                     {"reason", verifies ? valid : Json("bad-signature")}});
  };
  const ByteView r = ByteView(good).first(32);
  const Integer s = number(ByteView(good).last(32));
  add("an ordinary signature", good, true);
  add("by another key", keys().members[1].signer()->sign(content), false);
  add("S + 1", joined({r, encoded(s + 1)}), false);
  add("S + L", joined({r, encoded(s + group_order())}), false);
  add("all zeros", Signature{}, false);
  add("R of order 1, and the equation holds", sign_with_zero_nonce(encoded(1), content), true);
  add("the same R, not canonically encoded",
      sign_with_zero_nonce(encoded(field_prime() + 1), content), false);
  add("R of order 2, and the equation holds only with the cofactor",
      sign_with_zero_nonce(encoded(field_prime() - 1), content), false);
  return {{"cases", cases}};
}

}  // namespace bbca::vectors
