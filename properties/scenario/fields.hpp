// The fields of a scenario file, with their limits. The reader and the writer both walk this list:
// `visit(name, member)`, or `visit(name, member, range)` for numbers and lists of numbers.
#pragma once

#include <array>
#include <cstdint>

#include "scenario/scenario.hpp"

namespace bbca::check {

struct Range {
  std::int64_t least = 0;
  std::int64_t most = 0;
};

// What the limits of some fields depend on. The reader learns it from the fields before them.
struct Extent {
  Range node;
  Range instance;
  Range delay;
};

inline Extent extent_of(const Scenario& scenario) {
  return {{0, std::int64_t{scenario.nodes} - 1},
          {1, static_cast<std::int64_t>(scenario.senders.size())},
          {1, scenario.delta}};
}

inline constexpr std::array move_names = {"deliver", "postpone", "resume",  "broadcast",
                                          "probe",   "timeout",  "payload", "attack"};
static_assert(move_names.size() == std::variant_size_v<Move>);

void fields(auto& visit, moves::Filter& filter) {
  visit("from", filter.from);
  visit("to", filter.to);
  visit("kinds", filter.kinds);
}

void fields(auto& visit, moves::Deliver& move) {
  fields(visit, move.filter);
  visit("trips", move.trips, {1, 1'000});
  visit("limit", move.limit, {0, 1'000'000});
  visit("order", move.order);
  visit("duplicate", move.duplicate);
}

void fields(auto& visit, moves::Postpone& move) { fields(visit, move.filter); }
void fields(auto& visit, moves::Resume& move) { fields(visit, move.filter); }

void fields(auto& visit, moves::Broadcast& move) {
  visit("instance", move.instance, visit.extent().instance);
  visit("value", move.value, {0, invalid_value});
  visit("node", move.node, visit.extent().node);
}

void fields(auto& visit, moves::Probe& move) {
  visit("nodes", move.nodes);
  visit("instance", move.instance, visit.extent().instance);
}

void fields(auto& visit, moves::Timeout& move) {
  visit("nodes", move.nodes);
  visit("behind", move.behind);
  visit("waiting", move.waiting);
}

void fields(auto& visit, moves::Payload& move) {
  visit("nodes", move.nodes);
  visit("queued", move.queued);
}

void fields(auto& visit, moves::Attack& move) {
  visit.required("send", move.send);
  visit("from", move.from);
  visit("to", move.to);
  visit("instance", move.instance, visit.extent().instance);
  visit("ahead", move.ahead, {-1'000, 1'000'000});
  visit("value", move.value, {0, invalid_value});
  visit("count", move.count, {1, 100'000});
  visit("flaw", move.flaw);
  visit("via", move.via);
  visit("references", move.references);
  visit("skip", move.skip);
  visit("wait", move.wait, {0, 100'000});
}

void fields(auto& visit, Copy& copy) {
  visit("hears", copy.hears);
  visit("tells", copy.tells);
}

void fields(auto& visit, FaultyNode& faulty) {
  visit.required("node", faulty.node, visit.extent().node);
  visit("copies", faulty.copies);
  visit("fetches", faulty.fetches);
  visit("crashes_at_gst", faulty.crashes_at_gst);
}

void fields(auto& visit, AfterGst& after) {
  visit("views", after.views, {0, 100'000});
  visit("fastest", after.fastest, visit.extent().delay);
  visit("slowest", after.slowest, {0, visit.extent().delay.most});
  visit("slow", after.slow);
  visit("links", after.links, visit.extent().delay);
  visit("skewed_timers", after.skewed_timers);
  visit("data_every", after.data_every, {0, 100'000});
  visit("attacks", after.attacks);
}

void fields(auto& visit, Scenario& scenario) {
  visit("about", scenario.about);
  visit.required("protocol", scenario.protocol);
  visit.required("nodes", scenario.nodes, {1, max_nodes});
  visit("signatures", scenario.signatures);
  visit("properties", scenario.properties);
  visit("seed", scenario.seed, {0, UINT32_MAX});
  visit("delta", scenario.delta, {1, 1'000});
  visit("senders", scenario.senders, visit.extent().node);
  visit("probe_on_completion", scenario.probe_on_completion);
  visit("leaders", scenario.leaders, visit.extent().node);
  visit("held_blocks", scenario.held_blocks, {0, 1'000});
  visit("faulty", scenario.faulty);
  visit("schedule", scenario.schedule);
  visit("after_gst", scenario.after_gst);
}

}  // namespace bbca::check
