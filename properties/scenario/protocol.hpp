// The protocols that the checker knows, and the properties that it can ask of them.
#pragma once

#include <array>

#include "bbca/node.hpp"
#include "scenario/named.hpp"

namespace bbca::check {

enum class Protocol : std::uint8_t {
  broadcast,
  linear,
  chain,
  chain_linear,
  chain_direct,
  chain_direct_linear
};
constexpr auto names(Protocol) {
  return std::array{"broadcast",    "linear",       "chain",
                    "chain-linear", "chain-direct", "chain-direct-linear"};
}

enum class Property : std::uint8_t {
  validity,
  consistency,
  complete_adopt,
  integrity,
  certificates,
  prefix_consistency,
  chain_growth,
  censorship_resistance,
  view_synchronization,
  causal_order,
  leader_completion,
  block_validity,
  no_crash,
};
constexpr auto names(Property) {
  return std::array{"validity",     "consistency",           "complete-adopt",
                    "integrity",    "certificates",          "prefix-consistency",
                    "chain-growth", "censorship-resistance", "view-synchronization",
                    "causal-order", "leader-completion",     "block-validity",
                    "no-crash"};
}

// The bounds of spec/chain.md and spec/chain-direct.md, in units of Δ. All but the last run from
// the moment at which the first correct node enters a view.
struct Bounds {
  Ticks all_enter = 0;
  Ticks all_complete = 0;  // If the view's leader is correct.
  Ticks next_view = 0;
  Ticks block_spreads = 0;  // From when a correct node sends it.
};

struct ProtocolTraits {
  bool is_chain = false;
  BroadcastForm form = BroadcastForm::all_to_all;
  Bounds bounds;
  std::uint64_t default_cases = 0;
  NewViewForm new_view = NewViewForm::broadcast;
};

const ProtocolTraits& traits(Protocol protocol);
SetOf<Property> properties_of(Protocol protocol);

// Worked out from their definitions, so that a wrong threshold in the library shows.
struct Thresholds {
  explicit Thresholds(std::size_t nodes);
  std::size_t n;
  std::size_t f = 0;
  std::size_t q = 1;
};

}  // namespace bbca::check
