// How a Bullshark node builds the DAG: one vertex a round, each by consistent broadcast.
#include <map>
#include <utility>

#include "baselines/baselines.hpp"
#include "baselines/bullshark_dag.hpp"
#include "baselines/consistent_broadcast.hpp"

namespace bbca::check {
namespace {

class BullsharkNode final : public Process {
 public:
  BullsharkNode(const Identity& identity, BroadcastForm form, Ticks timeout)
      : identity_(identity), form_(form), timeout_(timeout), dag_(identity.committee()) {}

  Effects step(Ticks now, const Input& input) override {
    Effects out;
    if (const auto* message = std::get_if<inputs::Receive>(&input)) {
      receive(message->from, *message->message, out);
    } else if (const auto* payload = std::get_if<inputs::Payload>(&input)) {
      payloads_.insert(payloads_.end(), payload->bytes.begin(), payload->bytes.end());
    } else {
      while (may_leave_round(now)) enter_next_round(now, out);
      if (deadline_ > now) out.emplace_back(SetTimer{round_, deadline_ - now});
    }
    return out;
  }

 private:
  // One author's vertex of one round.
  struct Slot {
    ConsistentBroadcast broadcast;
    BlockPtr vertex;
    bool delivered = false;
  };

  Slot& slot(InstanceId bid) {
    const std::pair key(bid.view, bid.sender);
    if (const auto found = slots_.find(key); found != slots_.end()) return found->second;
    return slots_.emplace(key, Slot{{identity_, bid, form_}}).first->second;
  }

  // As in the chain, the value of a broadcast is a digest, and the vertex travels in place of INIT.
  void receive(NodeId from, const Message& message, Effects& out) {
    if (const auto* vote = std::get_if<Vote>(&message)) {
      run(slot(vote->bid), from, message, out);
    } else if (const auto* certificate = std::get_if<Certificate>(&message)) {
      run(slot(certificate->bid), from, message, out);
    } else {
      const BlockPtr& vertex = std::get<Announcement>(message).block;
      const InstanceId bid{vertex->author, vertex->view};
      slot(bid).vertex = vertex;
      run(slot(bid), from, Init{bid, as_value(vertex->digest())}, out);
    }
  }

  void run(Slot& slot, NodeId from, const Message& message, Effects& out) {
    for (Effect& effect : slot.broadcast.receive(from, message)) {
      if (std::holds_alternative<Complete>(effect)) {
        slot.delivered = true;
      } else {
        out.push_back(std::move(effect));
      }
    }
    if (!slot.delivered || !slot.vertex) return;
    dag_.add(std::exchange(slot.vertex, nullptr), out);
    // A timer of no length runs out after all else that arrives at this instant. To move on at once
    // would leave out f vertices that came just as early, and charge Bullshark for a tie.
    out.emplace_back(SetTimer{round_, 0});
  }

  bool may_leave_round(Ticks now) const {
    if (round_ == 0) return true;
    const std::size_t f = identity_.committee().faults();
    const std::size_t enough = identity_.committee().size() - f;
    if (dag_.size_of(round_) < enough) return false;
    if (now >= deadline_) return true;
    if (is_anchor_round(round_)) return dag_.anchor_of(round_) != nullptr;
    const std::size_t votes = dag_.votes_for_anchor_of(round_ - 1);
    return votes >= enough || dag_.size_of(round_) - votes > f;
  }

  void enter_next_round(Ticks now, Effects& out) {
    ++round_;
    deadline_ = now + timeout_;
    const NodeId self = identity_.self();
    const bool is_anchor =
        is_anchor_round(round_) && anchor_number(round_) % identity_.committee().size() == self;
    const auto vertex = std::make_shared<const Block>(
        BlockContent{.kind = is_anchor ? Block::Kind::backbone : Block::Kind::data,
                     .author = self,
                     .view = round_,
                     .sequence = round_,
                     .references = dag_.references_for(round_),
                     .payload = std::exchange(payloads_, {})},
        identity_);
    for (Effect& effect : slot({self, round_}).broadcast.broadcast(as_value(vertex->digest()))) {
      Message& message = std::get<Send>(effect).message;
      if (std::holds_alternative<Init>(message)) message = Announcement{vertex};
      out.push_back(std::move(effect));
    }
  }

  Identity identity_;
  BroadcastForm form_;
  Ticks timeout_;
  BullsharkDag dag_;
  std::map<std::pair<View, NodeId>, Slot> slots_;
  View round_ = 0;
  Ticks deadline_ = 0;
  Bytes payloads_;  // All of them go into the next vertex.
};

}  // namespace

ProcessFactory bullshark_nodes(BroadcastForm form, Ticks timeout) {
  return [form, timeout](const Scenario& scenario, NodeId node) {
    const Identity& identity = keys_for(scenario.signatures, scenario.nodes).members[node];
    return std::make_unique<BullsharkNode>(identity, form, timeout * scenario.delta);
  };
}

}  // namespace bbca::check
