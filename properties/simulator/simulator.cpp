#include "simulator/simulator.hpp"

#include <algorithm>
#include <limits>
#include <string>

#include "simulator/cluster.hpp"

namespace bbca::check {
namespace {

using Seat = Cluster::Seat;

class Simulator {
 public:
  Simulator(Evidence& evidence, const std::vector<Observer*>& observers,
            const ProcessFactory& correct, const Load& load, Limits& limits)
      : evidence_(evidence),
        scenario_(evidence.scenario()),
        observers_(observers),
        load_(load),
        cluster_(evidence, observers, correct, limits),
        network_(cluster_.network()) {}

  void run() {
    if (scenario_.is_chain()) start_nodes();
    for (const Move& move : scenario_.schedule) {
      if (cluster_.stopped()) return;
      std::visit([this](const auto& each) { play(each); }, move);
    }
    if (scenario_.after_gst) run_clock(*scenario_.after_gst);
  }

 private:
  void start_nodes() {
    for (Seat& seat : cluster_.seats()) {
      if (seat.twin > 0) give_payload(seat, true);  // Or Twins would start out the same.
      cluster_.give(seat, inputs::Start{});
    }
  }

  void play(const moves::Deliver& move) {
    for (std::uint32_t trip = 0; trip < move.trips && !cluster_.stopped(); ++trip) {
      std::vector<Envelope> arriving = network_.take(move);
      if (arriving.empty()) return;
      for (Envelope& envelope : arriving) cluster_.deliver(std::move(envelope));
    }
  }

  void play(const moves::Postpone& move) { network_.postpone(move.filter); }
  void play(const moves::Resume& move) { network_.resume(move.filter); }
  void play(const moves::Attack& move) { cluster_.launch(move); }

  void play(const moves::Broadcast& move) {
    const InstanceId bid = scenario_.bid(move.instance);
    for (Seat& seat : cluster_.seats()) {
      if (seat.node != move.node.value_or(bid.sender)) continue;
      cluster_.give(seat, inputs::Broadcast{bid, letter(move.value + seat.twin)});
    }
  }

  void play(const moves::Probe& move) {
    for (Seat& seat : cluster_.seats()) {
      if (move.nodes[seat.node]) cluster_.give(seat, inputs::Probe{scenario_.bid(move.instance)});
    }
  }

  void play(const moves::Timeout& move) {
    View lowest = std::numeric_limits<View>::max();
    for (const Seat& seat : cluster_.seats()) {
      if (move.behind && move.nodes[seat.node] && seat.copy == nullptr) {
        lowest = std::min(lowest, seat.view);
      }
    }
    for (Seat& seat : cluster_.seats()) {
      if (move.waiting && !is_waiting_leader(seat)) continue;
      if (move.nodes[seat.node] && seat.view <= lowest) cluster_.fire_timer(seat);
    }
  }

  bool is_waiting_leader(const Seat& seat) const {
    return scenario_.bid(seat.view).sender == seat.node &&
           evidence_.at(seat.view).proposals.empty();
  }

  void play(const moves::Payload& move) {
    for (Seat& seat : cluster_.seats()) {
      if (move.nodes[seat.node]) give_payload(seat, move.queued);
    }
  }

  void give_payload(Seat& seat, bool queued) {
    const std::string text = "p" + std::to_string(++payloads_);
    cluster_.give(seat, inputs::Payload{{text.begin(), text.end()}, queued});
  }

  void give_load() {
    if (!load_) return;
    for (Seat& seat : cluster_.seats()) {
      if (seat.copy == nullptr) cluster_.give(seat, inputs::Payload{load_(network_.now())});
    }
  }

  void run_clock(const AfterGst& after) {
    cluster_.reach_gst();
    attacked_in_.assign(after.attacks.size(), std::nullopt);
    std::vector<Envelope> due;
    while (!cluster_.stopped() && has_more_to_do(after)) {
      network_.tick(due);
      const Ticks now = network_.now();
      give_load();
      for (Envelope& envelope : due) cluster_.deliver(std::move(envelope));
      bool eventful = !due.empty();
      for (Seat& seat : cluster_.seats()) {
        if (!seat.timer || *seat.timer > now) continue;
        cluster_.fire_timer(seat);
        eventful = true;
      }
      if (scenario_.is_chain() && after.data_every != 0 && now % after.data_every == 0) {
        give_payload(cluster_.seats()[now / after.data_every % evidence_.correct().count()], false);
      }
      give_load();
      attack(after, eventful);
      for (Observer* observer : observers_) observer->on_tick(now);
    }
    if (scenario_.is_chain() || cluster_.stopped()) return;
    for (Observer* observer : observers_) observer->on_quiet();
    for (View instance = 1; instance <= scenario_.senders.size(); ++instance) {
      cluster_.probe_all(scenario_.bid(instance));
    }
  }

  bool has_more_to_do(const AfterGst& after) const {
    if (scenario_.is_chain()) return std::ranges::any_of(observers_, &Observer::wants_more_time);
    return !network_.idle() || std::ranges::any_of(after.attacks, [&](const moves::Attack& attack) {
      return attack.wait >= network_.now();
    });
  }

  // An attack that could not be made is tried again whenever something has happened.
  void attack(const AfterGst& after, bool eventful) {
    for (std::size_t i = 0; i < after.attacks.size(); ++i) {
      if (frontier_ != evidence_.frontier()) {
        frontier_ = evidence_.frontier();
        frontier_since_ = network_.now();
      }
      const Ticks due = frontier_since_ + after.attacks[i].wait;
      if (attacked_in_[i] == frontier_ || network_.now() < due) continue;
      if (!eventful && network_.now() > due + 1) continue;
      if (cluster_.launch(after.attacks[i])) attacked_in_[i] = frontier_;
    }
  }

  Evidence& evidence_;
  const Scenario& scenario_;
  const std::vector<Observer*>& observers_;
  const Load& load_;
  Cluster cluster_;
  Network& network_;
  std::uint64_t payloads_ = 0;
  std::vector<std::optional<View>> attacked_in_;
  View frontier_ = 0;
  Ticks frontier_since_ = 0;
};

}  // namespace

void simulate(Evidence& evidence, const std::vector<Observer*>& observers,
              const ProcessFactory& correct, const Load& load, Limits limits) {
  Simulator(evidence, observers, correct, load, limits).run();
}

}  // namespace bbca::check
