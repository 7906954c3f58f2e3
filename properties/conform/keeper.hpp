// The process that stands between bbca and a program, so that nothing of the program outlives bbca,
// however bbca ends and whatever the program has started.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace bbca::check {

// Call it in a fresh fork. `descriptors` are the program's standard input, output and error, and a
// socket to bbca. On that socket it sends two ints: the errno of starting the program, and later
// its wait status. When either the program or the socket ends, it kills all its descendants.
[[noreturn]] void keep(std::vector<std::string> command, std::array<int, 4> descriptors) noexcept;

}  // namespace bbca::check
