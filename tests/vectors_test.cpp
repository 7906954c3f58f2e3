// Reads spec/vectors/ as another implementation would, and holds the library to it.
#include <fstream>
#include <random>
#include <set>

#include "helpers.hpp"
#include "simulator/process.hpp"
#include "vectors/fields.hpp"

namespace bbca::test {
namespace {

using check::hex;
using vectors::Json;

Json load(const std::string& name) {
  Json file = Json::parse(std::ifstream(BBCA_SOURCE_DIR "/spec/vectors/" + name + ".json"));
  EXPECT_EQ(file["version"], 1);
  EXPECT_FALSE(file["cases"].empty());
  return file;
}

Json reason(const std::optional<Refusal>& refusal) {
  return refusal ? Json(name(*refusal)) : Json();
}

Json reason(const Effects& effects) {
  const auto dropped = all<Dropped>(effects);
  return dropped.empty() ? Json() : reason(dropped.front().reason);
}

Digest digest(const Json& text) { return as_digest(from_hex(text)).value(); }
Message message(const Json& text) { return std::get<Message>(decode(from_hex(text))); }
BlockPtr block(const Json& text) { return std::get<Announcement>(message(text)).block; }

Committee committee(const Json& holder) {
  std::vector<PublicKey> keys;
  for (const Json& key : holder["keys"]) keys.push_back(digest(key));
  return ed25519::committee(keys);
}

Identity node_0(const Json& file) {
  return ed25519::identity(committee(file), sha256(bytes("bbca test key 0")));
}

TEST(Vectors, Messages) {
  const Json file = load("messages");
  for (const Json& each : file["cases"]) {
    SCOPED_TRACE(each["name"].dump());
    Bytes input = from_hex(each["bytes"]);
    input.resize(input.size() + each.value("zeros", 0U));
    const auto decoded = decode(input);
    if (const auto* refusal = std::get_if<Refusal>(&decoded)) {
      EXPECT_EQ(reason(*refusal), each["reason"]);
      continue;
    }
    EXPECT_TRUE(each["reason"].is_null());
    EXPECT_TRUE(encode(std::get<Message>(decoded)) == input);
    if (each.contains("zeros")) continue;
    EXPECT_EQ(std::visit(vectors::Fields(), std::get<Message>(decoded)), each["message"]);
  }
}

TEST(Vectors, Committees) {
  const Json words = {{"bad-size", "from 1 to 4096"},
                      {"repeated-key", "repeated"},
                      {"not-canonical", "not canonical"},
                      {"small-order", "small order"},
                      {"not-on-curve", "not on the curve"}};
  const Json file = load("committees");
  for (const Json& each : file["cases"]) {
    SCOPED_TRACE(each["name"].dump());
    try {
      const Committee made = committee(each);
      ASSERT_TRUE(each["reason"].is_null());
      EXPECT_EQ(made.id(), digest(each["id"]));
      EXPECT_EQ(made.faults(), each["f"]);
      EXPECT_EQ(made.quorum(), each["q"]);
      EXPECT_EQ(genesis(made)->digest(), digest(each["genesis"]));
    } catch (const std::invalid_argument& error) {
      const std::string expected = words.at(each["reason"].get<std::string>());
      EXPECT_NE(std::string(error.what()).find(expected), std::string::npos) << error.what();
    }
  }
}

TEST(Vectors, Statements) {
  const Json file = load("statements");
  for (const Json& each : file["cases"]) {
    SCOPED_TRACE(each["name"].dump());
    const Bytes value = from_hex(each["value"]);
    const Bytes content =
        committee(file).signed_content({each["statement"], {each["node"], each["view"]}, value});
    EXPECT_EQ(content, from_hex(each["content"]));
    EXPECT_EQ(ed25519::public_key(digest(each["secret"])),
              digest(file["keys"][each["signer"].get<NodeId>()]));
    EXPECT_EQ(hex(ed25519::signer(digest(each["secret"]))->sign(content)),
              each["signature"].get<std::string>());
    EXPECT_EQ(hex(check::ideal_signer(digest(each["secret"]))->sign(content)),
              each["ideal"].get<std::string>());
  }
}

TEST(Vectors, Signatures) {
  const Json file = load("signatures");
  for (const Json& each : file["cases"]) {
    const PublicKey key = digest(each["key"]);
    Signature signature{};
    std::ranges::copy(from_hex(each["signature"]), signature.begin());
    EXPECT_EQ(
        ed25519::committee({key}).verifier()->verify(key, from_hex(each["content"]), signature),
        each["reason"].is_null())
        << each["name"];
  }
}

TEST(Vectors, Certificates) {
  const Json file = load("certificates");
  for (const Json& each : file["cases"]) {
    const auto certificate = std::get<Certificate>(message(each["certificate"]));
    EXPECT_EQ(reason(check_certificate(committee(each), certificate)), each["reason"])
        << each["name"];
  }
}

TEST(Vectors, Blocks) {
  const Json file = load("blocks");
  Node prepared = started(node_0(file));
  for (const Json& each : file["delivered"]) {
    ASSERT_EQ(reason(prepared.receive(1, FetchReply{block(each)})), Json());
  }
  for (const Json& each : file["cases"]) {
    SCOPED_TRACE(each["name"].dump());
    EXPECT_EQ(block(each["block"])->digest(), digest(each["digest"]));
    const Effects effects = Node(prepared).receive(1, message(each["block"]));
    EXPECT_EQ(reason(effects), each["reason"]);
    EXPECT_EQ(all<Deliver>(effects).empty(), !each["reason"].is_null());
  }
}

TEST(Vectors, Refusals) {
  const Json file = load("refusals");
  for (const Json& each : file["cases"]) {
    SCOPED_TRACE(each["name"].dump());
    const auto protocol = check::named<check::Protocol>(each["protocol"].get<std::string>());
    const auto node =
        check::reference_process({.protocol = protocol.value(), .senders = {1}}, node_0(file));
    Effects effects = node->step(0, check::inputs::Start{});
    for (const Json& received : each["received"]) {
      EXPECT_EQ(reason(effects), Json());
      const auto next = std::make_shared<const Message>(message(received["message"]));
      effects = node->step(0, check::inputs::Receive{received["from"], next});
    }
    EXPECT_EQ(reason(effects), each["reason"]);
  }
}

TEST(Vectors, DagsInAnyOrderOfArrival) {
  const Json file = load("dags");
  const Identity identity = node_0(file);
  std::mt19937 random(1);
  for (const Json& each : file["cases"]) {
    std::vector<BlockPtr> blocks;
    for (const Json& listed : each["blocks"]) {
      blocks.push_back(block(listed["block"]));
      EXPECT_EQ(blocks.back()->digest(), digest(listed["digest"]));
    }
    for (int round = 0; round < 5; ++round, std::ranges::shuffle(blocks, random)) {
      Node node = started(identity);
      Json commits = Json::array();
      for (const BlockPtr& next : blocks) {
        const Effects effects = node.receive(1, Announcement{next});
        EXPECT_EQ(reason(effects), Json());
        for (const Commit& commit : all<Commit>(effects)) {
          commits.push_back(
              {{"view", commit.view}, {"blocks", vectors::hex_list(digests(commit.blocks))}});
        }
      }
      EXPECT_EQ(commits, each["commits"]) << each["name"];
    }
  }
}

// The library made the stored commits, so they are also checked against the rule itself.
TEST(Vectors, CommitsAreInOrderOfDepthAuthorAndDigest) {
  const Json file = load("dags");
  for (const Json& each : file["cases"]) {
    for (const Json& commit : each["commits"]) {
      std::vector<std::tuple<int, NodeId, std::string>> order;
      for (const Json& committed : commit["blocks"]) {
        for (const Json& listed : each["blocks"]) {
          if (listed["digest"] != committed) continue;
          order.emplace_back(listed["depth"], block(listed["block"])->author, committed);
        }
      }
      EXPECT_EQ(order.size(), commit["blocks"].size());
      EXPECT_TRUE(std::ranges::is_sorted(order)) << each["name"];
    }
  }
}

TEST(Vectors, ShowEveryRefusal) {
  std::set<Json> shown;
  for (const char* name : {"messages", "certificates", "blocks", "refusals"}) {
    const Json file = load(name);
    for (const Json& each : file["cases"]) shown.insert(each["reason"]);
  }
  for (std::uint8_t i = 0; name(static_cast<Refusal>(i)) != "unknown"; ++i) {
    EXPECT_TRUE(shown.contains(reason(static_cast<Refusal>(i)))) << name(static_cast<Refusal>(i));
  }
}

}  // namespace
}  // namespace bbca::test
