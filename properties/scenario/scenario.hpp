// A scenario is plain data, and running one is a pure function of it. properties/scenarios.md
// describes each field.
#pragma once

#include <bitset>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "scenario/protocol.hpp"

namespace bbca::check {

inline constexpr std::uint32_t max_nodes = 128;
using NodeSet = std::bitset<max_nodes>;
inline const NodeSet all_nodes = NodeSet().set();

inline NodeSet first_nodes(std::size_t count) { return all_nodes >> (max_nodes - count); }

enum class Signatures : std::uint8_t { ideal, ed25519 };
constexpr auto names(Signatures) { return std::array{"ideal", "ed25519"}; }

// A relayed certificate travels as the kind of vote that it holds, a proposal as `init`, and a wish
// as `new-view`.
enum class Traffic : std::uint8_t { init, echo, ready, new_view, data, fetch };
constexpr auto names(Traffic) {
  return std::array{"init", "echo", "ready", "new-view", "data", "fetch"};
}

enum class Order : std::uint8_t { oldest, newest, shuffled };
constexpr auto names(Order) { return std::array{"oldest", "newest", "shuffled"}; }

enum class Forgery : std::uint8_t {
  init,
  echo,
  ready,
  adopt,
  complete,
  noadopt,
  siblings,
  chain,
  orphans,
  replay,
  fetch,
  future_votes,
};
constexpr auto names(Forgery) {
  return std::array{"init",     "echo",  "ready",   "adopt",  "complete", "noadopt",
                    "siblings", "chain", "orphans", "replay", "fetch",    "future-votes"};
}

enum class Flaw : std::uint8_t {
  none,
  bad_signature,
  wrong_kind,
  wrong_view,
  other_committee,
  stale,
  one_short,
  repeated_signer,
  outsider,
  not_leader,
  too_high,
  too_wide,
  malformed,
};
constexpr auto names(Flaw) {
  return std::array{"none",     "bad-signature", "wrong-kind",      "wrong-view", "other-committee",
                    "stale",    "one-short",     "repeated-signer", "outsider",   "not-leader",
                    "too-high", "too-wide",      "malformed"};
}

// How a forged block or certificate travels: as usual, as an unasked fetch reply, or as the
// certificate that linear BBCA's sender relays.
enum class Via : std::uint8_t { usual, reply, relay };
constexpr auto names(Via) { return std::array{"usual", "reply", "relay"}; }

enum class Fetches : std::uint8_t { answer, ignore, garble };
constexpr auto names(Fetches) { return std::array{"answer", "ignore", "garble"}; }

// The moves of a schedule.
namespace moves {

struct Filter {
  NodeSet from = all_nodes;
  NodeSet to = all_nodes;
  SetOf<Traffic> kinds = SetOf<Traffic>::everything();
  bool operator==(const Filter&) const = default;
};

struct Deliver {
  Filter filter;
  std::uint32_t trips = 1;  // Each trip also carries what the one before it caused.
  std::uint32_t limit = 0;  // Messages a trip; 0 for all.
  Order order = Order::oldest;
  bool duplicate = false;  // The messages stay in flight.
  bool operator==(const Deliver&) const = default;
};

// Sets messages aside until a Resume, or GST.
struct Postpone {
  Filter filter;
  bool operator==(const Postpone&) const = default;
};

struct Resume {
  Filter filter;
  bool operator==(const Resume&) const = default;
};

struct Broadcast {
  std::uint32_t instance = 1;
  std::uint32_t value = 0;
  std::optional<NodeId> node;  // The instance's sender, unless given.
  bool operator==(const Broadcast&) const = default;
};

struct Probe {
  NodeSet nodes = all_nodes;
  std::uint32_t instance = 1;
  bool operator==(const Probe&) const = default;
};

struct Timeout {
  NodeSet nodes = all_nodes;
  bool behind = false;   // Only those in the lowest view among the correct ones of `nodes`.
  bool waiting = false;  // Only those that lead their view and have not proposed.
  bool operator==(const Timeout&) const = default;
};

struct Payload {
  NodeSet nodes = all_nodes;
  bool queued = false;  // For the next backbone or new-view block, in place of a data block.
  bool operator==(const Payload&) const = default;
};

// Faulty nodes make messages from their keys and from all that was ever sent. These arrive at once.
struct Attack {
  Forgery send = Forgery::init;
  NodeSet from = all_nodes;
  NodeSet to = all_nodes;
  std::uint32_t instance = 1;          // The primitive.
  std::int32_t ahead = 0;              // The chain: views ahead of each receiver's own.
  std::optional<std::uint32_t> value;  // Unless given, the one that each receiver echoed.
  std::uint32_t count = 1;
  Flaw flaw = Flaw::none;
  Via via = Via::usual;
  bool references = false;  // A block names each author's latest, or else the least it can.
  bool skip = false;        // A proposal prefers a noadopt quorum to a certificate.
  std::uint32_t wait = 0;   // After GST: ticks into each view.
  bool operator==(const Attack&) const = default;
};

}  // namespace moves

using Move = std::variant<moves::Deliver, moves::Postpone, moves::Resume, moves::Broadcast,
                          moves::Probe, moves::Timeout, moves::Payload, moves::Attack>;

// The reference node, run with a faulty node's key. One copy that tells only some nodes withholds;
// two are Twins.
struct Copy {
  NodeSet hears = all_nodes;
  NodeSet tells = all_nodes;
  bool operator==(const Copy&) const = default;
};

struct FaultyNode {
  NodeId node = 0;
  std::vector<Copy> copies;
  Fetches fetches = Fetches::answer;
  bool crashes_at_gst = false;
  bool operator==(const FaultyNode&) const = default;
};

// From GST on there is a clock, and each message takes from 1 to Δ ticks.
struct AfterGst {
  std::uint32_t views = 0;    // The chain runs at least until a node enters this view.
  std::uint32_t fastest = 1;  // Delays are drawn from `fastest` to `slowest`,
  std::uint32_t slowest = 0;  // where 0 is Δ;
  NodeSet slow;               // but always Δ to and from these;
  std::vector<std::vector<std::uint32_t>> links;  // and fixed, [from][to], if this is given.
  bool skewed_timers = false;                     // A timer set before GST has any time left.
  std::uint32_t data_every = 0;        // Ticks between data blocks, by the correct nodes in turn.
  std::vector<moves::Attack> attacks;  // Each once a view, as soon as it can be made.
  bool operator==(const AfterGst&) const = default;
};

struct Scenario {
  std::string about;
  Protocol protocol = Protocol::broadcast;
  std::uint32_t nodes = 4;
  Signatures signatures = Signatures::ideal;
  SetOf<Property> properties = SetOf<Property>::everything();
  std::uint32_t seed = 0;  // For shuffles, delays and skews.
  std::uint32_t delta = 4;
  std::vector<NodeId> senders{0};    // The primitive: of instances 1, 2, ...
  bool probe_on_completion = false;  // The primitive: all probe as soon as one completes.
  std::vector<NodeId> leaders;       // The chain: repeats for ever. Empty for round robin.
  std::uint32_t held_blocks = 16;
  std::vector<FaultyNode> faulty;
  std::vector<Move> schedule;         // Before GST, where there is no clock.
  std::optional<AfterGst> after_gst;  // Without it the run ends with the schedule.
  bool operator==(const Scenario&) const = default;

  bool is_chain() const { return traits(protocol).is_chain; }
  bool is_direct() const { return traits(protocol).new_view == NewViewForm::direct; }
  NodeSet faulty_nodes() const;
  NodeSet correct_nodes() const { return first_nodes(nodes) & ~faulty_nodes(); }

  // The chain's instance for a view, or the primitive's instance of that number.
  InstanceId bid(View view) const;
  LeaderSchedule leader_schedule() const;
};

// The primitive's values are "a", "b", ... and its predicate refuses the last, "z".
inline constexpr std::uint32_t invalid_value = 25;
inline Bytes letter(std::uint32_t value) { return {static_cast<std::uint8_t>('a' + value % 26)}; }
inline bool is_valid_value(const Bytes& value) { return value.empty() || value.front() != 'z'; }

}  // namespace bbca::check
