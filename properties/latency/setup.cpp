#include "latency/setup.hpp"

#include "baselines/baselines.hpp"
#include "baselines/bullshark_dag.hpp"

namespace bbca::check {
namespace {

void add_library_protocols(bool chains, std::vector<Contender>& to) {
  for (std::size_t i = 0; i < count_of<Protocol>; ++i) {
    const auto protocol = static_cast<Protocol>(i);
    if (traits(protocol).is_chain == chains) to.push_back({names_of<Protocol>[i], protocol});
  }
}

// Node k is at site k mod 4. The six links between sites take 2 ticks on average.
std::vector<std::vector<std::uint32_t>> uneven_links(std::uint32_t nodes) {
  constexpr std::array<std::array<std::uint32_t, 4>, 4> sites{
      {{1, 1, 2, 3}, {1, 1, 1, 3}, {2, 1, 1, 2}, {3, 3, 2, 1}}};
  std::vector<std::vector<std::uint32_t>> links(nodes);
  for (NodeId from = 0; from < nodes; ++from) {
    for (NodeId to = 0; to < nodes; ++to) links[from].push_back(sites[from % 4][to % 4]);
  }
  return links;
}

}  // namespace

View Contender::turn_of(const Block& leader_block) const {
  return is_bullshark() ? anchor_number(leader_block.view) : leader_block.view;
}

std::vector<std::string> Contender::block_names() const {
  if (is_bullshark()) return {"anchor", "vote", "non-anchor", "data"};
  return {"backbone", "new-view", "data"};
}

std::string Contender::name_of(const Block& block) const {
  if (block.kind == Block::Kind::backbone) return is_bullshark() ? "anchor" : "backbone";
  if (is_bullshark()) return is_anchor_round(block.view) ? "non-anchor" : "vote";
  return block.kind == Block::Kind::new_view ? "new-view" : "data";
}

std::vector<Contender> broadcasts() {
  std::vector<Contender> all{
      {"best-effort", Protocol::broadcast, best_effort_nodes()},
      {"consistent", Protocol::broadcast, consistent_nodes(BroadcastForm::all_to_all)},
      {"consistent-linear", Protocol::broadcast, consistent_nodes(BroadcastForm::linear)}};
  add_library_protocols(false, all);
  return all;
}

std::vector<Contender> logs(bool with_both_timeouts) {
  using enum BroadcastForm;
  std::vector<Contender> all;
  add_library_protocols(true, all);
  // Two broadcasts: the leader may enter the round one late, and its anchor takes another.
  all.push_back({"bullshark", Protocol::chain, bullshark_nodes(all_to_all, 4)});
  all.push_back({"bullshark-linear", Protocol::chain, bullshark_nodes(linear, 6)});
  if (!with_both_timeouts) return all;
  all.push_back({"bullshark-patient", Protocol::chain, bullshark_nodes(all_to_all, 12)});
  all.push_back({"bullshark-linear-patient", Protocol::chain, bullshark_nodes(linear, 14)});
  return all;
}

// The clock runs from the start, and seed 0 keeps what arrives at one instant in the order sent.
Setting::Setting(Condition condition, std::uint32_t nodes, Protocol protocol)
    : scenario{.protocol = protocol, .nodes = nodes, .seed = 0, .delta = 1} {
  scenario.after_gst.emplace();
  if (condition == Condition::crashed_leader) {
    // Late enough that all the blocks which it holds up are among those measured.
    const auto leader = static_cast<NodeId>((first_measured_turn + 2) % nodes);
    scenario.faulty = {{.node = leader, .fetches = Fetches::ignore}};
  } else if (condition == Condition::uneven_links) {
    scenario.after_gst->links = uneven_links(nodes);
    scenario.delta = 3;
    trip = 2;
  }
}

}  // namespace bbca::check
