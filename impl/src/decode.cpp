#include <algorithm>
#include <utility>

#include "bbca/message.hpp"

namespace bbca {
namespace {

// Reads fields from left to right, and keeps the first refusal. After that all fields read as
// zero and all lists as empty, so that no caller has to check.
class Reader {
 public:
  explicit Reader(ByteView bytes) : rest_(bytes) {}

  std::variant<Message, Refusal> message() {
    if (rest_.size() > max_message_bytes) refuse(Refusal::too_large);
    if (integer(1) != wire_version) refuse(Refusal::unknown_version);
    Message message = body();
    if (!rest_.empty()) refuse(Refusal::trailing_bytes);
    if (refusal_) return *refusal_;
    return message;
  }

 private:
  // Braces evaluate from left to right.
  Message body() {
    switch (integer(1)) {
      case 1: return Init{bid(), bytes()};
      case 2: return Vote{tag(Vote::Kind::ready), bid(), bytes(), array<Signature>()};
      case 3: return certificate();
      case 4: return Proposal{block(), present() ? block() : nullptr};
      case 5: return Announcement{block()};
      case 6: return FetchRequest{array<Digest>()};
      case 7: return FetchReply{block()};
      case 8:
        return NewView{integer(8),
                       present() ? std::make_shared<Certificate>(certificate()) : nullptr};
      case 9: return Wish{tag(Wish::Reason::timeout), integer(8)};
      default: refuse(Refusal::unknown_tag);
    }
    return {};
  }

  BlockPtr block() {
    BlockContent content;
    content.kind = tag(BlockContent::Kind::data);
    content.author = node();
    content.view = integer(8);
    content.sequence = integer(8);
    content.references = digests();
    content.justification = digests();
    if (present()) content.certificate = certificate();
    if (present()) content.noadopt = array<Signature>();
    content.payload = bytes();
    return std::make_shared<const Block>(std::move(content), array<Signature>());
  }

  Certificate certificate() {
    Certificate result{tag(Certificate::Kind::complete), bid(), bytes(), {}};
    for (auto left = count(max_committee_size); left > 0 && !refusal_; --left) {
      result.votes.push_back({node(), array<Signature>()});
    }
    return result;
  }

  std::vector<Digest> digests() {
    std::vector<Digest> result;
    for (auto left = count(max_committee_size + 1); left > 0 && !refusal_; --left) {
      result.push_back(array<Digest>());
    }
    return result;
  }

  InstanceId bid() { return {node(), integer(8)}; }
  NodeId node() { return static_cast<NodeId>(integer(4)); }

  Bytes bytes() {
    const ByteView field = take(count(max_payload_bytes));
    return {field.begin(), field.end()};
  }

  std::size_t count(std::size_t limit) {
    const std::uint64_t value = integer(4);
    if (value > limit) refuse(Refusal::too_large);
    return refusal_ ? 0 : value;
  }

  bool present() {
    const std::uint64_t value = integer(1);
    if (value > 1) refuse(Refusal::unknown_tag);
    return value == 1;
  }

  template <typename Kind>
  Kind tag(Kind last) {
    const std::uint64_t value = integer(1);
    if (value < 1 || value > static_cast<std::uint64_t>(last)) refuse(Refusal::unknown_tag);
    return refusal_ ? last : static_cast<Kind>(value);
  }

  template <typename Array>
  Array array() {
    Array result{};
    std::ranges::copy(take(result.size()), result.begin());
    return result;
  }

  std::uint64_t integer(std::size_t size) {
    std::uint64_t value = 0;
    for (const std::uint8_t byte : take(size)) value = value << 8U | byte;
    return value;
  }

  ByteView take(std::size_t size) {
    if (size > rest_.size()) refuse(Refusal::truncated);
    if (refusal_) return {};
    return std::exchange(rest_, rest_.subspan(size)).first(size);
  }

  void refuse(Refusal reason) {
    if (!refusal_) refusal_ = reason;
  }

  ByteView rest_;
  std::optional<Refusal> refusal_;
};

}  // namespace

std::variant<Message, Refusal> decode(ByteView bytes) { return Reader(bytes).message(); }

}  // namespace bbca
