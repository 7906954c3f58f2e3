#include "bbca/message.hpp"
#include "writer.hpp"

namespace bbca {

void Writer::write(const Bytes& bytes) {
  u32(bytes.size());
  raw(bytes);
}

void Writer::write(InstanceId bid) {
  u32(bid.sender);
  u64(bid.view);
}

void Writer::write(const std::vector<Digest>& digests) {
  u32(digests.size());
  for (const Digest& digest : digests) raw(digest);
}

void Writer::write(const Certificate& certificate) {
  u8(certificate.kind);
  write(certificate.bid);
  write(certificate.value);
  u32(certificate.votes.size());
  for (const SignedBy& vote : certificate.votes) {
    u32(vote.signer);
    raw(vote.signature);
  }
}

void Writer::write(const BlockContent& content) {
  u8(content.kind);
  u32(content.author);
  u64(content.view);
  u64(content.sequence);
  write(content.references);
  write(content.justification);
  u8(content.certificate.has_value());
  if (content.certificate) write(*content.certificate);
  u8(content.noadopt.has_value());
  if (content.noadopt) raw(*content.noadopt);
  write(content.payload);
}

namespace {

void put(Writer& out, const Block& block) {
  out.write(block);
  out.raw(block.signature());
}

void put(Writer& out, const Init& init) {
  out.write(init.bid);
  out.write(init.value);
}

void put(Writer& out, const Vote& vote) {
  out.u8(vote.kind);
  out.write(vote.bid);
  out.write(vote.value);
  out.raw(vote.signature);
}

void put(Writer& out, const Proposal& proposal) {
  put(out, *proposal.block);
  out.u8(proposal.embedded != nullptr);
  if (proposal.embedded) put(out, *proposal.embedded);
}

void put(Writer& out, const NewView& new_view) {
  out.u64(new_view.view);
  out.u8(new_view.certificate != nullptr);
  if (new_view.certificate) out.write(*new_view.certificate);
}

void put(Writer& out, const Wish& wish) {
  out.u8(wish.reason);
  out.u64(wish.view);
}

void put(Writer& out, const Certificate& certificate) { out.write(certificate); }
void put(Writer& out, const Announcement& announcement) { put(out, *announcement.block); }
void put(Writer& out, const FetchRequest& request) { out.raw(request.digest); }
void put(Writer& out, const FetchReply& reply) { put(out, *reply.block); }

}  // namespace

Bytes encode(const Message& message) {
  Writer out;
  out.u8(wire_version);
  out.u8(message.index() + 1);
  std::visit([&](const auto& body) { put(out, body); }, message);
  return out.take();
}

}  // namespace bbca
