// The running processes of a scenario, joined by the network.
#pragma once

#include <optional>
#include <vector>

#include "adversary/adversary.hpp"
#include "simulator/network.hpp"
#include "simulator/observer.hpp"

namespace bbca::check {

class Cluster {
 public:
  // A correct node, or one copy of a faulty node.
  struct Seat {
    NodeId node = 0;
    std::unique_ptr<Process> process;  // Null once a copy has crashed.
    const Copy* copy = nullptr;
    std::uint32_t twin = 0;  // Which of its node's copies.
    View view = 0;
    std::optional<Ticks> timer;  // When it runs out.
  };

  Cluster(Evidence& evidence, const std::vector<Observer*>& observers,
          const ProcessFactory& correct, Limits& limits);

  std::vector<Seat>& seats() { return seats_; }
  Network& network() { return network_; }
  bool stopped() const;

  void give(Seat& seat, Input input);
  void deliver(Envelope envelope);
  void fire_timer(Seat& seat);
  void probe_all(InstanceId bid);
  bool launch(moves::Attack attack);  // Returns whether it sent anything.
  void reach_gst();

 private:
  void carry_out(Seat& seat, Step& step);
  void send(const Seat& from, std::uint64_t step, Send send);
  void answer_fetch(const Seat& asker, const FaultyNode& faulty, const Digest& digest);
  MessagePtr over_the_wire(MessagePtr message) const;
  std::uint32_t index(const Seat& seat) const;
  void limit_blocks() const;

  Evidence& evidence_;
  const Scenario& scenario_;
  const std::vector<Observer*>& observers_;
  Limits& limits_;
  Network network_;
  Adversary adversary_;
  std::vector<Seat> seats_;  // The seat of a correct node n is seats_[seat_of_[n]].
  std::vector<std::uint32_t> seat_of_;
  NodeSet crashed_;
  std::vector<bool> completed_;  // By instance.
  std::uint64_t steps_ = 0;
  bool after_gst_ = false;
  bool node_crashed_ = false;
};

}  // namespace bbca::check
