#include "evidence/describe.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace bbca::check {
namespace {

std::string brief(ByteView bytes) {
  return hex(bytes.first(std::min<std::size_t>(2, bytes.size())));
}

const char* kind_of(const Certificate& certificate) {
  return certificate.kind == Certificate::Kind::adopt ? "adopt" : "complete";
}

struct Describer {
  bool instance;

  std::string about(const std::string& kind, InstanceId bid, const Bytes& value) const {
    return fmt::format("{}({}){}", kind, describe_value(bid.view, value),
                       instance ? fmt::format("#{}", bid.view) : "");
  }
  std::string operator()(const Init& init) const { return about("INIT", init.bid, init.value); }
  std::string operator()(const Vote& vote) const {
    return about(vote.kind == Vote::Kind::echo ? "ECHO" : "READY", vote.bid, vote.value);
  }
  std::string operator()(const Certificate& certificate) const {
    return about(fmt::format("{}-certificate", kind_of(certificate)), certificate.bid,
                 certificate.value);
  }
  std::string operator()(const Proposal& proposal) const {
    return fmt::format("INIT({}){}", describe(*proposal.block),
                       proposal.embedded ? " with " + describe(*proposal.embedded) : "");
  }
  std::string operator()(const Announcement& message) const { return describe(*message.block); }
  std::string operator()(const FetchRequest& request) const {
    return fmt::format("FETCH({})", brief(request.digest));
  }
  std::string operator()(const FetchReply& reply) const {
    return fmt::format("REPLY({})", describe(*reply.block));
  }
  std::string operator()(const NewView& message) const {
    const auto& highest = message.certificate;
    return fmt::format("NEW-VIEW({}, {})", message.view, highest ? (*this)(*highest) : "genesis");
  }
  std::string operator()(const Wish& wish) const {
    return fmt::format("WISH({}, {})", wish.view,
                       wish.reason == Wish::Reason::timeout ? "timeout" : "certificate");
  }
};

}  // namespace

std::string hex(ByteView bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  text.reserve(2 * bytes.size());
  for (const std::uint8_t byte : bytes) {
    text += digits[byte / 16U];
    text += digits[byte % 16U];
  }
  return text;
}

std::string describe(const Block& block) {
  const std::string digest = brief(block.digest());
  switch (block.kind) {
    case Block::Kind::backbone:
      return block.view == 0 ? "genesis" : fmt::format("B{}.{}", block.view, digest);
    case Block::Kind::new_view:
      return fmt::format("{}({})/n{}.{}",
                         block.certificate ? kind_of(*block.certificate) : "noadopt", block.view,
                         block.author, digest);
    case Block::Kind::data: break;
  }
  return fmt::format("data/n{}.{}", block.author, digest);
}

std::string describe_value(View view, const Bytes& value) {
  if (value.size() == Digest().size()) return fmt::format("B{}.{}", view, brief(value));
  const auto is_letter = [](std::uint8_t byte) { return byte >= 'a' && byte <= 'z'; };
  if (value.size() <= 8 && std::ranges::all_of(value, is_letter))
    return {value.begin(), value.end()};
  return "0x" + brief(value) + (value.size() > 2 ? "..." : "");
}

std::string describe(const Message& message, bool instance) {
  return std::visit(Describer{instance}, message);
}

}  // namespace bbca::check
