// `bbca node`: the library behind the node protocol.
#pragma once

#include <iosfwd>

namespace bbca::check {

// Answers each line of `in` until it ends. Throws CannotRun, and nothing else, at the first line
// that the protocol does not allow, naming its number.
void serve(std::istream& in, std::ostream& out);

}  // namespace bbca::check
