#include "simulator/cluster.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "scenario/errors.hpp"

namespace bbca::check {

Cluster::Cluster(Evidence& evidence, const std::vector<Observer*>& observers,
                 const ProcessFactory& correct, Limits& limits)
    : evidence_(evidence),
      scenario_(evidence.scenario()),
      observers_(observers),
      limits_(limits),
      network_(scenario_, limits),
      adversary_(evidence),
      seat_of_(scenario_.nodes),
      completed_(scenario_.senders.size()) {
  const auto reference = [&](NodeId node) {
    return reference_process(scenario_, evidence.keys().members[node]);
  };
  seats_.reserve(scenario_.nodes + scenario_.faulty.size());
  for (NodeId node = 0; node < scenario_.nodes; ++node) {
    if (!evidence.correct()[node]) continue;
    seat_of_[node] = static_cast<std::uint32_t>(seats_.size());
    auto process = correct ? correct(scenario_, node) : nullptr;
    seats_.push_back({node, process ? std::move(process) : reference(node)});
  }
  for (const FaultyNode& faulty : scenario_.faulty) {
    for (std::uint32_t twin = 0; twin < faulty.copies.size(); ++twin) {
      seats_.push_back({faulty.node, reference(faulty.node), &faulty.copies[twin], twin});
    }
  }
}

bool Cluster::stopped() const {
  return node_crashed_ || std::ranges::any_of(observers_, &Observer::has_seen_enough);
}

void Cluster::give(Seat& seat, Input input) {
  if (!seat.process || stopped()) return;
  limits_.inputs.add();
  limit_blocks();
  const bool correct = seat.copy == nullptr;
  Step step{correct ? ++steps_ : 0, after_gst_, network_.now(), seat.node, std::move(input)};
  try {
    step.effects = seat.process->step(step.time, step.input);
  } catch (const CannotRun&) {
    throw;
  } catch (const std::exception& error) {
    seat.process = nullptr;
    if (!correct) return;
    node_crashed_ = true;
    for (Observer* observer : observers_) observer->on_crash(step, error.what());
    return;
  }
  limits_.effects.add(step.effects.size());
  if (!step.effects.empty()) evidence_.record(seat.node, step.effects);
  if (correct) {
    for (Observer* observer : observers_) observer->on_step(step);
  }
  carry_out(seat, step);
}

void Cluster::carry_out(Seat& seat, Step& step) {
  std::optional<InstanceId> first_completion;
  for (Effect& effect : step.effects) {
    if (auto* message = std::get_if<Send>(&effect)) {
      send(seat, step.number, std::move(*message));
    } else if (const auto* timer = std::get_if<SetTimer>(&effect)) {
      seat.view = timer->view;
      seat.timer = step.time + std::min(timer->duration, Ticks{1} << 32U);
    } else if (const auto* complete = std::get_if<Complete>(&effect)) {
      const View instance = complete->certificate.bid.view - 1;
      if (seat.copy == nullptr && instance < completed_.size() && !completed_[instance]) {
        completed_[instance] = true;
        first_completion = scenario_.bid(instance + 1);
      }
    }
  }
  if (first_completion && scenario_.probe_on_completion && !scenario_.is_chain()) {
    probe_all(*first_completion);
  }
}

void Cluster::send(const Seat& from, std::uint64_t step, Send send) {
  const MessagePtr message =
      over_the_wire(std::make_shared<const Message>(std::move(send.message)));
  if (!message) return;
  evidence_.record(message);
  const auto* request = std::get_if<FetchRequest>(message.get());
  const Traffic kind = traffic_of(*message);
  for (const Seat& to : seats_) {
    if ((send.to && *send.to != to.node) || !to.process) continue;
    if (request != nullptr && to.copy != nullptr) continue;
    // Among faulty nodes, first copies talk to first copies and second to second.
    const bool linked = from.copy != nullptr && to.copy != nullptr
                            ? from.twin == to.twin
                            : (from.copy == nullptr || from.copy->tells[to.node]) &&
                                  (to.copy == nullptr || to.copy->hears[from.node]);
    if (!linked) continue;
    network_.post({{from.node, message, step}, to.node, index(to), kind});
  }
  if (request == nullptr) return;
  for (const FaultyNode& faulty : scenario_.faulty) {
    if (send.to == faulty.node && !crashed_[faulty.node])
      answer_fetch(from, faulty, request->digest);
  }
}

// The adversary answers for every faulty node, since it knows the forged blocks too.
void Cluster::answer_fetch(const Seat& asker, const FaultyNode& faulty, const Digest& digest) {
  if (!scenario_.is_chain()) return;
  for (const BlockPtr& block : adversary_.answer(faulty, asker.node, index(asker), digest)) {
    if (const auto reply = over_the_wire(std::make_shared<const Message>(FetchReply{block}))) {
      network_.post({{faulty.node, reply}, asker.node, index(asker), Traffic::fetch});
    }
  }
}

// Runs with real signatures use the real encoding too.
MessagePtr Cluster::over_the_wire(MessagePtr message) const {
  if (scenario_.signatures == Signatures::ideal) return message;
  auto decoded = decode(encode(*message));
  auto* accepted = std::get_if<Message>(&decoded);
  return accepted == nullptr ? nullptr : std::make_shared<const Message>(std::move(*accepted));
}

void Cluster::deliver(Envelope envelope) {
  Seat& seat = seats_[envelope.seat];
  give(seat, network_.open(std::move(envelope)));
}

void Cluster::fire_timer(Seat& seat) {
  if (std::exchange(seat.timer, std::nullopt)) give(seat, inputs::Timeout{seat.view});
}

void Cluster::probe_all(InstanceId bid) {
  for (Seat& seat : seats_) {
    if (seat.copy == nullptr) give(seat, inputs::Probe{bid});
  }
}

bool Cluster::launch(moves::Attack attack) {
  attack.from &= ~crashed_;
  limits_.inputs.add();
  const std::vector<Adversary::Shot> shots = adversary_.attack(attack);
  limit_blocks();
  std::map<const Message*, MessagePtr> arrived;  // One decoded copy for all receivers.
  for (const auto& [to, forged] : shots) {
    MessagePtr message = forged.message;
    if (scenario_.signatures != Signatures::ideal) {
      const auto [known, is_new] = arrived.try_emplace(message.get());
      if (is_new) known->second = over_the_wire(message);
      message = known->second;
    }
    if (message) give(seats_[seat_of_[to]], inputs::Receive{forged.from, std::move(message)});
  }
  return !shots.empty();
}

void Cluster::reach_gst() {
  after_gst_ = true;
  for (const FaultyNode& faulty : scenario_.faulty) crashed_[faulty.node] = faulty.crashes_at_gst;
  network_.stabilize(crashed_);
  for (Seat& seat : seats_) {
    if (crashed_[seat.node]) seat.process = nullptr;
    if (seat.timer && scenario_.after_gst->skewed_timers) {
      seat.timer = 1 + network_.random().below(*seat.timer);
    }
  }
}

std::uint32_t Cluster::index(const Seat& seat) const {
  return static_cast<std::uint32_t>(&seat - seats_.data());
}

void Cluster::limit_blocks() const {
  limits_.blocks.require(evidence_.block_count());
  limits_.blocks_held.require(evidence_.block_count() * scenario_.nodes);
}

}  // namespace bbca::check
