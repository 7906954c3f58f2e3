// Appends the fields of the wire format. Integers are big-endian.
#pragma once

#include <utility>

#include "bbca/block.hpp"

namespace bbca {

class Writer {
 public:
  Writer() { out_.reserve(512); }  // Room for a vote, or a block of a small committee.

  template <typename Byte>
  void u8(Byte value) {
    out_.push_back(static_cast<std::uint8_t>(value));
  }
  void u32(std::uint64_t value) { integer<4>(value); }
  void u64(std::uint64_t value) { integer<8>(value); }
  void raw(ByteView bytes) { out_.insert(out_.end(), bytes.begin(), bytes.end()); }

  void write(const Bytes& bytes);
  void write(InstanceId bid);
  void write(const std::vector<Digest>& digests);
  void write(const Certificate& certificate);
  void write(const BlockContent& content);

  Bytes take() { return std::move(out_); }

 private:
  template <std::size_t size>
  void integer(std::uint64_t value) {
    std::array<std::uint8_t, size> bytes{};
    for (std::size_t i = size; i-- > 0; value >>= 8U) bytes[i] = static_cast<std::uint8_t>(value);
    raw(bytes);
  }

  Bytes out_;
};

}  // namespace bbca
