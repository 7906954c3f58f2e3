#include "scenario/protocol.hpp"

namespace bbca::check {

const ProtocolTraits& traits(Protocol protocol) {
  using enum BroadcastForm;
  static const std::array<ProtocolTraits, count_of<Protocol>> table = {{
      {false, all_to_all, {}, 50'000},
      {false, linear, {}, 30'000},
      {true, all_to_all, {6, 11, 21, 3}, 10'000},
      {true, linear, {6, 13, 23, 3}, 1'500},
      // Here a leader may propose 4Δ before its view begins, so a block needs that much longer.
      {true, all_to_all, {2, 13, 17, 7}, 4'000, NewViewForm::direct},
      {true, linear, {2, 15, 19, 7}, 1'500, NewViewForm::direct},
  }};
  return table.at(index_of(protocol));
}

SetOf<Property> properties_of(Protocol protocol) {
  using enum Property;
  if (!traits(protocol).is_chain) {
    return {validity, consistency, complete_adopt, integrity, certificates, no_crash};
  }
  auto all = SetOf<Property>::everything();
  all.reset(index_of(validity));  // In the chain it takes the form of leader-completion.
  return all;
}

Thresholds::Thresholds(std::size_t nodes) : n(nodes) {
  while (3 * (f + 1) < n) ++f;
  while (2 * q <= n + f) ++q;  // Until two quorums overlap in more than f nodes.
}

}  // namespace bbca::check
