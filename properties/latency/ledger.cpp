#include "latency/ledger.hpp"

#include <set>
#include <utility>

#include "oracles/log_oracle.hpp"
#include "scenario/errors.hpp"
#include "simulator/simulator.hpp"

namespace bbca::check {
namespace {

constexpr std::size_t payload_bytes = 512;
constexpr Ticks longest_run = 1000;

// A payload starts with the time at which it was handed in.
Bytes stamped_payload(Ticks now) {
  Bytes payload(payload_bytes);
  for (std::size_t i = 0; i < sizeof now; ++i) payload[i] = static_cast<std::uint8_t>(now >> 8 * i);
  return payload;
}

std::vector<Ticks> stamps_in(const Bytes& payloads) {
  std::vector<Ticks> stamps(payloads.size() / payload_bytes);
  for (std::size_t k = 0; k < stamps.size(); ++k) {
    for (std::size_t i = 0; i < sizeof(Ticks); ++i) {
      stamps[k] |= Ticks{payloads[k * payload_bytes + i]} << 8 * i;
    }
  }
  return stamps;
}

Cost cost_of(NodeId from, const Send& send, std::uint32_t nodes) {
  const std::uint64_t others = send.to ? (*send.to == from ? 0 : 1) : nodes - 1;
  return {others, others * encode(send.message).size()};
}

// Figures from a run in which a node failed would mean nothing.
class Clerk : public Observer {
 public:
  void on_crash(const Step&, const std::string& cause) final {
    throw CannotRun("a measured node failed: " + cause);
  }
};

class BroadcastClerk final : public Clerk {
 public:
  explicit BroadcastClerk(std::uint32_t nodes) : nodes_(nodes) {}

  void on_step(const Step& step) override {
    for (const Effect& effect : step.effects) {
      if (const auto* send = std::get_if<Send>(&effect)) {
        ledger.cost += cost_of(step.node, *send, nodes_);
      } else if (std::holds_alternative<Complete>(effect)) {
        ledger.completed.push_back(step.time);
      }
    }
  }

  BroadcastLedger ledger;

 private:
  std::uint32_t nodes_;
};

class LogClerk final : public Clerk {
 public:
  LogClerk(const Contender& contender, const Evidence& evidence, const Plan& plan)
      : contender_(contender), evidence_(evidence), plan_(plan), oracle_(evidence, verdict_) {
    verdict_.judged = {Property::prefix_consistency, Property::causal_order};
  }

  void on_step(const Step& step) override {
    if (std::holds_alternative<inputs::Payload>(step.input)) uncommitted_.insert(step.time);
    oracle_.on_step(step);
    if (verdict_.violation) throw CannotRun(contender_.name + ": " + verdict_.violation->cause);
    for (const Effect& effect : step.effects) {
      if (const auto* send = std::get_if<Send>(&effect)) {
        on_send(step, *send);
      } else if (const auto* deliver = std::get_if<Deliver>(&effect)) {
        ledger_.blocks[deliver->block->digest()].delivered.push_back(step.time);
      } else if (const auto* commit = std::get_if<Commit>(&effect)) {
        on_commit(step.time, *commit);
      }
    }
  }

  void on_tick(Ticks now) override {
    if (now > longest_run) throw CannotRun(contender_.name + " has stalled");
  }

  bool wants_more_time() const override {
    const auto last = ledger_.leader_blocks.find(first_measured_turn + plan_.turns);
    if (last == ledger_.leader_blocks.end()) return true;
    return plan_.until_committed && !uncommitted_.empty() &&
           *uncommitted_.begin() < last->second->sent;
  }

  LogLedger finish() {
    ledger_.begin = ledger_.leader_blocks.at(first_measured_turn)->sent;
    ledger_.end = ledger_.leader_blocks.at(first_measured_turn + plan_.turns)->sent;
    // The simplified chain's view changes are charged to the new-view block that they lead to.
    for (const auto& [left, cost] : view_changes_) {
      const auto next = ledger_.leader_blocks.upper_bound(left);
      if (next == ledger_.leader_blocks.end()) break;
      const auto embedded = ledger_.blocks.find(next->second->block->justification.front());
      if (embedded != ledger_.blocks.end()) embedded->second.cost += cost;  // Or it is genesis.
    }
    return std::move(ledger_);
  }

 private:
  void on_send(const Step& step, const Send& send) {
    for (const BlockPtr* block : blocks_in(send.message)) {
      if (block != nullptr) on_block(step.time, *block);
    }
    const Cost cost = cost_of(step.node, send, evidence_.scenario().nodes);
    ledger_.sent_then[{step.time, step.node}] += cost;
    std::visit([&](const auto& message) { account_for(message) += cost; }, send.message);
  }

  // A message is charged to the block that it carries, votes for or asks for.
  template <typename Kind>
  Cost& account_for(const Kind& message) {
    if constexpr (requires { message.block; }) {
      return ledger_.blocks[message.block->digest()].cost;
    } else if constexpr (requires { message.value; }) {
      return ledger_.blocks[as_digest(message.value).value()].cost;
    } else if constexpr (requires { message.digest; }) {
      return ledger_.blocks[message.digest].cost;
    } else {
      return view_changes_[message.view];
    }
  }

  void on_block(Ticks now, const BlockPtr& block) {
    LogLedger::Entry& entry = ledger_.blocks[block->digest()];
    if (entry.block) return;
    entry.block = block;
    entry.sent = now;
    entry.payloads = stamps_in(block->payload);
    uncommitted_.insert(now);
    if (block->kind == Block::Kind::backbone) {
      ledger_.leader_blocks[contender_.turn_of(*block)] = &entry;
    }
  }

  void on_commit(Ticks now, const Commit& commit) {
    for (const BlockPtr& block : commit.blocks) {
      LogLedger::Entry& entry = ledger_.blocks.at(block->digest());
      entry.leader = commit.blocks.back()->author;
      entry.committed.push_back(now);
      if (entry.committed.size() < evidence_.correct().count()) continue;
      uncommitted_.erase(uncommitted_.find(entry.sent));
      for (const Ticks handed : entry.payloads) uncommitted_.erase(uncommitted_.find(handed));
    }
  }

  const Contender& contender_;
  const Evidence& evidence_;
  Plan plan_;
  Verdict verdict_;
  LogOracle oracle_;
  LogLedger ledger_;
  std::map<View, Cost> view_changes_;
  std::multiset<Ticks> uncommitted_;  // When each block and payload that a log still lacks began.
};

}  // namespace

BroadcastLedger run_broadcast(const Contender& contender, Scenario scenario, NodeId sender) {
  scenario.senders = {sender};
  scenario.schedule = {moves::Broadcast{}};
  Evidence evidence(scenario);
  BroadcastClerk clerk(scenario.nodes);
  simulate(evidence, {&clerk}, contender.nodes);
  if (clerk.ledger.completed.size() != evidence.correct().count()) {
    throw CannotRun(contender.name + " did not complete once at each node");
  }
  return clerk.ledger;
}

LogLedger run_log(const Contender& contender, const Scenario& scenario, const Plan& plan) {
  Evidence evidence(scenario);
  LogClerk clerk(contender, evidence, plan);
  simulate(evidence, {&clerk}, contender.nodes, plan.with_payloads ? stamped_payload : Load(),
           {.scale = 8});
  return clerk.finish();
}

}  // namespace bbca::check
