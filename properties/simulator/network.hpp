// Reliable, authenticated channels. Before GST the schedule says what arrives; after it, a clock.
#pragma once

#include <deque>
#include <map>
#include <utility>
#include <vector>

#include "scenario/mix.hpp"
#include "simulator/limits.hpp"
#include "simulator/process.hpp"

namespace bbca::check {

struct Envelope {
  inputs::Receive receive;
  NodeId to = 0;
  std::uint32_t seat = 0;  // Which process of `to`: a faulty node may have two.
  Traffic kind = Traffic::init;
};

Traffic traffic_of(const Message& message);

class Network {
 public:
  Network(const Scenario& scenario, Limits& limits)
      : scenario_(scenario), limits_(limits), random_(scenario.seed) {}

  void post(Envelope envelope);

  // The message to hand over for an envelope that has arrived. Fetch replies keep their order: the
  // envelope of one stands for the oldest reply on its link.
  inputs::Receive open(Envelope envelope);

  // Before GST.
  std::vector<Envelope> take(const moves::Deliver& deliver);
  void postpone(const moves::Filter& filter);
  void resume(const moves::Filter& filter);

  // GST. All that is pending arrives within Δ, unless it comes from a node in `crashed`.
  void stabilize(const NodeSet& crashed);

  // Advances the clock, and puts what arrives at the new time in `due`.
  void tick(std::vector<Envelope>& due);

  Ticks now() const { return now_; }
  bool idle() const { return on_the_way_ == 0; }
  Sequence& random() { return random_; }

 private:
  void schedule(Envelope envelope);

  const Scenario& scenario_;
  Limits& limits_;
  Sequence random_;
  std::vector<Envelope> in_flight_;
  std::vector<Envelope> postponed_;
  std::map<std::pair<NodeId, std::uint32_t>, std::deque<inputs::Receive>> replies_;
  std::vector<std::vector<Envelope>> wheel_;  // By time of arrival, modulo Δ + 1.
  std::size_t on_the_way_ = 0;
  Ticks now_ = 0;
};

}  // namespace bbca::check
