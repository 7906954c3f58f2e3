// Short names for people. A block's name ends in the first four hex digits of its digest.
#pragma once

#include <string>

#include "bbca/message.hpp"

namespace bbca::check {

std::string hex(ByteView bytes);

// "B3.a1f0", "adopt(3)/n1.9c2e", "noadopt(3)/n1.04d7", "data/n2.77ab".
std::string describe(const Block& block);

// "a" for a short text, and "B3.a1f0" for the digest of a block in view 3.
std::string describe_value(View view, const Bytes& value);

// "ECHO(a)". With `instance`, it says which one the message belongs to: "ECHO(a)#2".
std::string describe(const Message& message, bool instance = false);

}  // namespace bbca::check
