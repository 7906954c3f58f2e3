// The lines of spec/node-protocol.md, in both directions. None of them ends in a newline here.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "scenario/errors.hpp"
#include "simulator/process.hpp"

namespace bbca::check {

// Room for the largest message in hex, or a commit of 250,000 blocks.
inline constexpr std::size_t max_line_bytes = std::size_t{16} << 20U;

class BadLine : public CannotRun {
 public:
  using CannotRun::CannotRun;
};

namespace lines {

inline constexpr int version = 1;

struct Hello {};

struct Reset {
  Scenario settings;  // Only what a node is told: no faults and no schedule.
  NodeId node = 0;
  std::vector<PublicKey> keys;
  ed25519::SecretKey secret{};
};

// A `receive` whose bytes are no message.
struct Undecodable {
  NodeId from = 0;
  Refusal reason{};
};

// A line names an instance by its view alone, so a parsed `bid` has sender 0.
using In = std::variant<Hello, Reset, Input, Undecodable>;

struct Supports {
  SetOf<Protocol> protocols{Protocol::broadcast, Protocol::chain};
  SetOf<Signatures> signatures{Signatures::ed25519};
};

struct Deliver {
  Digest block{};
};

struct Commit {
  View view = 0;
  std::vector<Digest> blocks;
};

struct Done {};

// Deliver and Commit stand apart from the other effects, since they name blocks by digest.
using Out = std::variant<Supports, Effect, Deliver, Commit, Done>;

std::string hello();
std::string reset(const Scenario& scenario, NodeId node);
std::string input(Ticks now, const Input& input);

std::string supports(const Supports& supports);
std::string output(const Effect& effect);
std::string done();

// Each throws BadLine.
In parse_input(std::string_view line);
Out parse_output(std::string_view line);

// Whether two lines differ only in spacing and in the order of their fields.
bool same_json(std::string_view first, std::string_view second);

}  // namespace lines
}  // namespace bbca::check
