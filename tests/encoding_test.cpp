// The wire format.
#include <set>

#include "helpers.hpp"

namespace bbca::test {
namespace {

// Every kind of message, with and without each optional part.
std::vector<Message> samples() {
  Forge forge;
  const BlockPtr first = forge.backbone(1, {forge.genesis});
  const Certificate certificate = Forge::certify(complete, first);
  const BlockPtr new_view = forge.new_view(2, certificate);
  const BlockPtr data = forge.edited(forge.data(3, {first, new_view}),
                                     [](BlockContent& block) { block.payload = bytes("text"); });
  return {Init{{1, 2}, bytes("a")},
          Init{{~NodeId{0}, ~View{0}}, {}},
          forge.vote(0, echo, first),
          forge.vote(0, ready, first),
          certificate,
          Certificate{},
          Proposal{first, nullptr},
          Proposal{forge.backbone(2, {new_view}), new_view},
          Announcement{data},
          Announcement{forge.noadopt(1, 7)},
          FetchRequest{data->digest()},
          FetchReply{data},
          NewView{3, nullptr},
          NewView{3, std::make_shared<Certificate>(certificate)},
          Wish{Wish::Reason::certificate, 4},
          Wish{Wish::Reason::timeout, 4}};
}

// "accepted" only if it also encodes to the same bytes again.
std::string_view verdict(const Bytes& wire) {
  const auto decoded = decode(wire);
  if (const auto* refusal = std::get_if<Refusal>(&decoded)) return name(*refusal);
  return encode(std::get<Message>(decoded)) == wire ? "accepted" : "not canonical";
}

TEST(Encoding, EveryKindOfMessageSurvivesARoundTrip) {
  std::set<std::size_t> kinds;
  std::set<Bytes> encodings;
  for (const Message& message : samples()) {
    EXPECT_EQ(verdict(encode(message)), "accepted");
    kinds.insert(std::get<Message>(decode(encode(message))).index());
    encodings.insert(encode(message));
  }
  EXPECT_EQ(kinds.size(), std::variant_size_v<Message>);
  EXPECT_EQ(encodings.size(), samples().size());
}

TEST(Encoding, IsVersionTagAndBigEndianFields) {
  EXPECT_EQ(encode(Init{{0x01020304, 0x05060708090A0B0C}, bytes("hi")}), from_hex("0101"
                                                                                  "01020304"
                                                                                  "05060708090a0b0c"
                                                                                  "000000026869"));
}

TEST(Encoding, ABlocksDigestCoversAllButItsSignature) {
  Forge forge;
  const BlockPtr block = forge.new_view(2, Forge::certify(adopt, {1, 1}, as_value({})));
  const Bytes wire = encode(Announcement{block});
  EXPECT_EQ(block->digest(), sha256(ByteView(wire).subspan(2, wire.size() - 2 - 64)));
  const BlockPtr decoded = std::get<Announcement>(std::get<Message>(decode(wire))).block;
  EXPECT_EQ(decoded->digest(), block->digest());
  EXPECT_EQ(decoded->signature(), block->signature());
  EXPECT_EQ(decoded->certificate, block->certificate);
}

TEST(Fault, AMessageCutShortOrWithAByteAppendedIsRefused) {
  for (const Message& message : samples()) {
    Bytes wire = encode(message);
    wire.push_back(0);
    EXPECT_EQ(verdict(wire), "trailing-bytes");
    wire.pop_back();
    while (!wire.empty()) {
      wire.pop_back();
      ASSERT_EQ(verdict(wire), "truncated") << "kind " << message.index() << ", " << wire.size();
    }
  }
}

TEST(Fault, WhateverIsAcceptedEncodesToTheSameBytes) {
  std::set<std::string_view> verdicts;
  for (const Message& message : samples()) {
    Bytes wire = encode(message);
    for (std::uint8_t& byte : wire) {
      for (const std::uint8_t flip : Bytes{0x01, 0x02, 0x80}) {
        byte ^= flip;
        verdicts.insert(verdict(wire));
        byte ^= flip;
      }
    }
  }
  EXPECT_EQ(verdicts, (std::set<std::string_view>{"accepted", "too-large", "trailing-bytes",
                                                  "truncated", "unknown-tag", "unknown-version"}));
}

TEST(Encoding, RefusesAnUnknownVersionOrTag) {
  const auto with = [](const Message& message, std::size_t position, std::size_t value) {
    Bytes wire = encode(message);
    wire.at(position) = static_cast<std::uint8_t>(value);
    return verdict(wire);
  };
  EXPECT_EQ(with(Init{}, 0, 0), "unknown-version");
  EXPECT_EQ(with(Init{}, 0, 2), "unknown-version");
  EXPECT_EQ(with(Init{}, 1, 0), "unknown-tag");
  EXPECT_EQ(with(Init{}, 1, std::variant_size_v<Message> + 1), "unknown-tag");
  const Announcement block{Forge().data(1)};
  const std::vector<std::pair<Message, std::size_t>> last_kinds = {
      {Vote{}, 2}, {Certificate{}, 2}, {Wish{}, 2}, {block, 3}};
  for (const auto& [message, last] : last_kinds) {
    EXPECT_EQ(with(message, 2, 0), "unknown-tag");
    EXPECT_EQ(with(message, 2, last), "accepted");
    EXPECT_EQ(with(message, 2, last + 1), "unknown-tag");
  }
  EXPECT_EQ(with(NewView{}, 10, 2), "unknown-tag") << "presence is 0 or 1";
}

Message block_with(std::size_t references, std::size_t justification, std::size_t payload) {
  return Announcement{std::make_shared<const Block>(
      BlockContent{.references = std::vector<Digest>(references),
                   .justification = std::vector<Digest>(justification),
                   .payload = Bytes(payload)},
      Signature{})};
}

TEST(Encoding, AcceptsEachLimitAndRefusesOneMore) {
  for (const std::size_t over : {0U, 1U}) {
    const std::size_t payload = max_payload_bytes + over;
    const std::size_t signers = max_committee_size + over;
    for (const Message& message :
         {Message(Init{{}, Bytes(payload)}), Message(Vote{.value = Bytes(payload)}),
          Message(Certificate{.votes = std::vector<SignedBy>(signers)}),
          block_with(signers + 1, 0, 0), block_with(0, signers + 1, 0),
          block_with(0, 0, payload)}) {
      EXPECT_EQ(verdict(encode(message)), over == 0 ? "accepted" : "too-large");
    }
  }
}

TEST(Encoding, TheLargestProposalOfACorrectLeaderFits) {
  const BlockContent backbone{.references = std::vector<Digest>(max_committee_size + 1),
                              .justification = std::vector<Digest>(max_committee_size),
                              .payload = Bytes(max_payload_bytes)};
  BlockContent new_view = backbone;
  new_view.certificate = {adopt, {}, as_value({}), std::vector<SignedBy>(max_committee_size)};
  EXPECT_EQ(verdict(encode(Proposal{std::make_shared<const Block>(backbone, Signature{}),
                                    std::make_shared<const Block>(new_view, Signature{})})),
            "accepted");
}

TEST(Encoding, RefusesASizeBeforeReadingWhatItPromises) {
  Bytes wire = encode(Init{});
  std::fill(wire.end() - 4, wire.end(), 0xFF);
  EXPECT_EQ(verdict(wire), "too-large");
  wire = encode(Init{});
  wire.resize(max_message_bytes);
  EXPECT_EQ(verdict(wire), "trailing-bytes");
  wire.push_back(0);
  EXPECT_EQ(verdict(wire), "too-large");
}

}  // namespace
}  // namespace bbca::test
