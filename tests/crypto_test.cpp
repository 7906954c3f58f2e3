// Hashes, signatures, committees and certificates.
#include <limits>
#include <set>
#include <stdexcept>

#include "bbca/ed25519.hpp"
#include "helpers.hpp"

namespace bbca::test {
namespace {

template <typename Array>
Array array_of(const std::string& hex) {
  Array result{};
  std::ranges::copy(from_hex(hex), result.begin());
  return result;
}

TEST(Sha256, GivesTheValuesOfFips180) {
  const std::vector<std::pair<std::string, std::string>> examples = {
      {"", "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"},
      {"abc", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"},
      {"abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq",
       "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1"},
      {std::string(1'000'000, 'a'),
       "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0"}};
  for (const auto& [text, digest] : examples) {
    EXPECT_EQ(sha256(bytes(text)), array_of<Digest>(digest));
  }
}

struct Example {
  Example(const char* secret_hex, const char* key_hex, const char* message_hex, const char* sig_hex)
      : secret(array_of<ed25519::SecretKey>(secret_hex)),
        key(array_of<PublicKey>(key_hex)),
        message(from_hex(message_hex)),
        signature(array_of<Signature>(sig_hex)) {}

  bool verifies() const {
    return ed25519::committee({key}).verifier()->verify(key, message, signature);
  }

  ed25519::SecretKey secret;
  PublicKey key;
  Bytes message;
  Signature signature;
};

// Tests 1 to 3 of RFC 8032 §7.1.
std::vector<Example> rfc_8032() {
  return {{"9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60",
           "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a", "",
           "e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e06522490155"
           "5fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b"},
          {"4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb",
           "3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c", "72",
           "92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da"
           "085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00"},
          {"c5aa8df43f9f837bedb7442f31dcb7b166d38535076f094b85ce3a2e0b4458f7",
           "fc51cd8e6218a1a38da47ed00230f0580816ed13ba3303ac5deb911548908025", "af82",
           "6291d657deec24024827e69c3abe01a30ce548a284743a445e3680d7db5ac3ac"
           "18ff9b538d16f290ae67f760984dc6594a7c15e9716ed28dc027beceea1ec40a"}};
}

TEST(Ed25519, GivesTheValuesOfRfc8032) {
  for (const Example& example : rfc_8032()) {
    EXPECT_EQ(ed25519::public_key(example.secret), example.key);
    EXPECT_EQ(ed25519::signer(example.secret)->sign(example.message), example.signature);
    EXPECT_TRUE(example.verifies());
  }
}

TEST(Ed25519, RefusesAChangeToAnyByteOfTheSignatureOrTheMessage) {
  for (std::size_t i = 0; i < 64 + 2; ++i) {
    Example example = rfc_8032()[2];
    (i < 64 ? example.signature[i] : example.message[i - 64]) ^= 1U;
    EXPECT_FALSE(example.verifies()) << "byte " << i;
  }
}

TEST(Ed25519, RefusesSPlusL) {
  const Bytes order = from_hex("edd3f55c1a631258d69cf7a2def9de1400000000000000000000000000000010");
  for (Example example : rfc_8032()) {
    unsigned sum = 0;
    for (std::size_t i = 0; i < 32; ++i) {
      sum = sum / 256 + example.signature[32 + i] + order[i];
      example.signature[32 + i] = static_cast<std::uint8_t>(sum);
    }
    EXPECT_FALSE(example.verifies());
  }
}

std::string objection_to_second_key(const std::string& hex) {
  try {
    ed25519::committee({rfc_8032()[0].key, array_of<PublicKey>(hex)});
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
  return "none";
}

TEST(Ed25519, RefusesEveryKeyOfSmallOrder) {
  for (const char* key : {"0100000000000000000000000000000000000000000000000000000000000000",
                          "0100000000000000000000000000000000000000000000000000000000000080",
                          "ecffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
                          "ecffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff",
                          "0000000000000000000000000000000000000000000000000000000000000000",
                          "0000000000000000000000000000000000000000000000000000000000000080",
                          "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05",
                          "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc85",
                          "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a",
                          "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac03fa"}) {
    EXPECT_EQ(objection_to_second_key(key), "committee key 1 has small order") << key;
  }
}

TEST(Ed25519, RefusesASecondEncodingOfAKey) {
  const std::string middle(60, 'f');
  EXPECT_EQ(objection_to_second_key("03"), "none");  // y = 3, which p + 3 would repeat.
  for (const std::string& key :
       {"f0" + middle + "7f", "ed" + middle + "7f", "ff" + middle + "ff"}) {
    EXPECT_EQ(objection_to_second_key(key), "committee key 1 is not canonical") << key;
  }
}

TEST(Ed25519, RefusesAKeyOffTheCurve) {
  EXPECT_EQ(objection_to_second_key("02"), "committee key 1 is not on the curve");
  EXPECT_EQ(objection_to_second_key("07"), "committee key 1 is not on the curve");
}

TEST(Ed25519, RefusesARepeatedKey) {
  EXPECT_EQ(
      objection_to_second_key("d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"),
      "a committee key is repeated");
}

TEST(Ed25519, FindsTheMemberThatOwnsASecret) {
  const auto examples = rfc_8032();
  const Committee committee = ed25519::committee({examples[0].key, examples[1].key});
  EXPECT_EQ(ed25519::identity(committee, examples[1].secret).self(), 1U);
  EXPECT_THROW(ed25519::identity(committee, examples[2].secret), std::invalid_argument);
}

Committee committee_of(std::size_t n) {
  std::vector<PublicKey> keys(n);
  for (std::size_t i = 0; i < n; ++i) {
    keys[i] = {static_cast<std::uint8_t>(i), static_cast<std::uint8_t>(i / 256)};
  }
  return check::ideal_committee(keys);
}

TEST(Committee, HasTheRightThresholdsForEverySizeUpTo100) {
  for (std::size_t n = 1; n <= 100; ++n) {
    SCOPED_TRACE(n);
    const Committee committee = committee_of(n);
    const std::size_t f = committee.faults();
    const std::size_t q = committee.quorum();
    EXPECT_TRUE(3 * f < n && n <= 3 * (f + 1)) << "f is the most that n can bear";
    EXPECT_GT(2 * q, n + f) << "two quorums share a correct node";
    EXPECT_LE(2 * (q - 1), n + f) << "two smaller sets need not";
    EXPECT_LE(q, n - f) << "the correct nodes are a quorum";
    EXPECT_TRUE(n != 3 * f + 1 || q == 2 * f + 1) << "the paper's case";
    const check::Thresholds oracle(n);
    EXPECT_EQ(std::pair(oracle.f, oracle.q), std::pair(f, q));
  }
}

TEST(Committee, RefusesWhatItCannotWorkWith) {
  EXPECT_THROW(committee_of(0), std::invalid_argument);
  EXPECT_EQ(committee_of(max_committee_size).size(), 4096U);
  EXPECT_THROW(committee_of(max_committee_size + 1), std::invalid_argument);
  EXPECT_THROW(Committee({PublicKey{}}, nullptr), std::invalid_argument);
  EXPECT_THROW(Identity(committee_of(4), 4, members(4)[0].signer()), std::invalid_argument);
  EXPECT_THROW(Identity(committee_of(4), 0, nullptr), std::invalid_argument);
}

TEST(Committee, ASignatureServesOneStatementOfOneMemberOfOneCommittee) {
  const auto& keys = check::keys_for(check::Signatures::ed25519, 4);
  const Committee& committee = keys.committee;
  const Bytes a = bytes("a");
  const Statement statement{Statement::Kind::echo, {1, 5}, a};
  const Signature signature = keys.members[2].sign(statement);
  EXPECT_TRUE(committee.verify(2, statement, signature));
  for (const auto kind :
       {Statement::Kind::ready, Statement::Kind::noadopt, Statement::Kind::block}) {
    EXPECT_FALSE(committee.verify(2, {kind, {1, 5}, a}, signature));
  }
  EXPECT_FALSE(committee.verify(2, {statement.kind, {0, 5}, a}, signature));
  EXPECT_FALSE(committee.verify(2, {statement.kind, {1, 6}, a}, signature));
  EXPECT_FALSE(committee.verify(2, {statement.kind, {1, 5}, bytes("b")}, signature));
  EXPECT_FALSE(committee.verify(3, statement, signature));
  EXPECT_FALSE(committee.verify(4, statement, signature));
  EXPECT_FALSE(keys.elsewhere[2].committee().verify(2, statement, signature));
}

TEST(Certificate, NeedsAQuorumOfGoodSignatures) {
  const Committee& committee = members(4)[0].committee();
  const Certificate good = Forge::certify(adopt, {0, 1}, bytes("a"));
  EXPECT_EQ(check_certificate(committee, good), std::nullopt);
  for (std::size_t i = 0; i < 3; ++i) {
    Certificate bad = good;
    bad.votes[i].signature[0] ^= 1U;
    EXPECT_EQ(check_certificate(committee, bad), Refusal::bad_signature);
    bad.votes.resize(i);
    EXPECT_EQ(check_certificate(committee, bad), Refusal::no_quorum);
  }
}

TEST(Fault, ACertificateWithARepeatedOrUnknownSignerIsRefused) {
  const Certificate good = Forge::certify(adopt, {0, 1}, bytes("a"));
  const auto verdict_on = [&](std::vector<SignedBy> votes) {
    return check_certificate(members(4)[0].committee(),
                             {good.kind, good.bid, good.value, std::move(votes)});
  };
  const SignedBy a = good.votes[0];
  const SignedBy b = good.votes[1];
  const SignedBy c = good.votes[2];
  EXPECT_EQ(verdict_on({a, b, c}), std::nullopt);
  EXPECT_EQ(verdict_on({a, b, a}), Refusal::unordered_signers);
  EXPECT_EQ(verdict_on({a, a, b}), Refusal::unordered_signers);
  EXPECT_EQ(verdict_on({b, a, c}), Refusal::unordered_signers);
  for (const NodeId outsider : {4U, std::numeric_limits<NodeId>::max()}) {
    EXPECT_EQ(verdict_on({a, b, {outsider, c.signature}}), Refusal::unknown_node);
    EXPECT_EQ(verdict_on({a, b, c, {outsider, c.signature}}), Refusal::unknown_node);
  }
}

// How many times a node verified a signature again, over six views.
std::size_t repeated_verifications(BroadcastForm form, bool once) {
  std::deque<ListingVerifier> verifiers;
  std::vector<Identity> identities;
  for (const Identity& member : members(4)) {
    const Identity identity = verifiers.emplace_back(member).identity();
    identities.push_back(once ? verifying_once(identity) : identity);
  }
  Network network(identities, {.broadcast = form});
  network.start();
  network.run_until_all_commit(6);
  std::size_t repeats = 0;
  for (const ListingVerifier& verifier : verifiers) {
    const auto& asked = verifier.asked;
    EXPECT_FALSE(asked.empty());
    repeats += asked.size() - std::set(asked.begin(), asked.end()).size();
  }
  return repeats;
}

TEST(VerifyingOnce, AFaultFreeChainVerifiesNoSignatureTwice) {
  for (const auto form : {BroadcastForm::all_to_all, BroadcastForm::linear}) {
    EXPECT_EQ(repeated_verifications(form, true), 0U);
    EXPECT_GT(repeated_verifications(form, false), 0U);
  }
}

TEST(VerifyingOnce, RemembersOnlyAGoodSignatureWithItsSignerAndStatement) {
  const ListingVerifier verifier(members(4)[0]);
  const Identity identity = verifying_once(verifier.identity());
  const auto check = [&](NodeId voter, const Vote& vote) {
    return check_vote(identity.committee(), voter, vote);
  };
  EXPECT_EQ(check(0, make_vote(identity, echo, {1, 1}, bytes("a"))), std::nullopt);
  EXPECT_EQ(verifier.asked.size(), 0U) << "its own signature";

  const Vote good = make_vote(members(4)[1], echo, {1, 1}, bytes("a"));
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(check(1, good), std::nullopt);
    EXPECT_EQ(check(2, good), Refusal::bad_signature);
    EXPECT_EQ(check(1, {ready, good.bid, good.value, good.signature}), Refusal::bad_signature);
    EXPECT_EQ(check(1, {echo, good.bid, good.value, {}}), Refusal::bad_signature);
  }
  EXPECT_EQ(verifier.asked.size(), 1U + 2 * 3);
}

}  // namespace
}  // namespace bbca::test
