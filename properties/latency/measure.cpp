#include "latency/measure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "latency/ledger.hpp"

namespace bbca::check {
namespace {

double ratio(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

double number(std::uint64_t count) { return static_cast<double>(count); }

// What goes into one row of a table of trips.
struct Samples {
  std::vector<Ticks> delays;  // One for each block and correct node.
  std::uint64_t blocks = 0;
  Cost cost;

  void add_delays(Ticks start, const std::vector<Ticks>& ends) {
    for (const Ticks end : ends) delays.push_back(end - start);
  }

  void add_block(const Cost& its_cost) {
    ++blocks;
    cost += its_cost;
  }

  Table::Row row(const std::string& protocol, const std::string& block, Ticks trip) const {
    const auto [least, most] = std::ranges::minmax(delays);
    return {protocol,
            block,
            ratio(least, trip),
            ratio(std::reduce(delays.begin(), delays.end()), delays.size() * trip),
            ratio(most, trip),
            ratio(cost.messages, blocks),
            ratio(cost.bytes, blocks)};
  }
};

void add_broadcast_row(const Contender& contender, const Setting& setting, Table& table) {
  Samples samples;
  for (NodeId sender = 0; sender < fewest_measured_nodes; ++sender) {
    const BroadcastLedger ledger = run_broadcast(contender, setting.scenario, sender);
    samples.add_delays(0, ledger.completed);
    samples.add_block(ledger.cost);
  }
  table.rows.push_back(samples.row(contender.name, "value", setting.trip));
}

// A leader's own blocks need no trip to reach it, so they would flatter the rows of non-leader
// blocks. They count only where there are no others.
void add_log_rows(const Contender& contender, const Setting& setting, Table& table) {
  const LogLedger ledger = run_log(contender, setting.scenario);
  std::map<std::string, Samples> leaders_own;
  std::map<std::string, Samples> others;
  for (const auto& [digest, entry] : ledger.blocks) {
    auto& samples = entry.block->author == entry.leader ? leaders_own : others;
    const std::string name = contender.name_of(*entry.block);
    if (ledger.is_measured(entry.sent)) {
      samples[name].add_block(entry.cost);
      if (name != "data") samples[name].add_delays(entry.sent, entry.committed);
    }
    for (const Ticks handed : entry.payloads) {
      if (ledger.is_measured(handed)) samples["data"].add_delays(handed, entry.committed);
    }
  }
  others.merge(leaders_own);
  for (const std::string& name : contender.block_names()) {
    table.rows.push_back(others.at(name).row(contender.name, name, setting.trip));
  }
}

Table trips(Condition condition, std::uint32_t nodes, const char* about) {
  Table table{fmt::format("Network trips to complete or commit, and the cost of one block.\n"
                          "{} nodes, {}.",
                          nodes, about),
              {"protocol", "block", "min", "mean", "max", "messages", "bytes"}};
  const bool crash = condition == Condition::crashed_leader;
  for (const Contender& contender : crash ? std::vector<Contender>() : broadcasts()) {
    add_broadcast_row(contender, {condition, nodes, contender.protocol}, table);
  }
  for (const Contender& contender : logs(crash)) {
    add_log_rows(contender, {condition, nodes, contender.protocol}, table);
  }
  return table;
}

void add_timeline(const Contender& contender, std::uint32_t nodes, Table& table) {
  const Setting setting(Condition::crashed_leader, nodes, contender.protocol);
  // One more turn shows the backlog committed.
  const LogLedger ledger = run_log(contender, setting.scenario, {.turns = measured_turns + 1});
  struct Counts {
    double handed = 0;
    double spread = 0;
    double committed = 0;
  };
  std::map<Ticks, Counts> at;
  for (const auto& [digest, entry] : ledger.blocks) {
    for (const Ticks handed : entry.payloads) {
      if (!ledger.is_measured(handed)) continue;
      ++at[handed].handed;
      ++at[entry.delivered.back()].spread;
      ++at[entry.committed.back()].committed;
    }
  }
  Counts total;
  for (Ticks time = ledger.begin; time < ledger.end; ++time) {
    table.rows.push_back({contender.name, number(time - ledger.begin),
                          total.handed += at[time].handed, total.spread += at[time].spread,
                          total.committed += at[time].committed});
  }
}

Table stuck_leader(std::uint32_t nodes) {
  Table table{fmt::format("Payloads handed in, delivered by all and committed by all, so far.\n"
                          "{} nodes, and the third leader never proposes.",
                          nodes),
              {"protocol", "trip", "handed", "spread", "committed"}};
  for (const Contender& contender : logs(true)) add_timeline(contender, nodes, table);
  return table;
}

// With equal delays and no faults each turn is like the last, so one is enough.
Table::Row one_turn(const Contender& contender, std::uint32_t nodes, bool with_payloads) {
  const Setting setting(Condition::no_faults, nodes, contender.protocol);
  const LogLedger ledger =
      run_log(contender, setting.scenario,
              {.turns = 1, .with_payloads = with_payloads, .until_committed = false});
  std::uint64_t commits = 0;
  for (const auto& [digest, entry] : ledger.blocks) {
    // A turn's commit falls on the instant at which the next turn begins.
    for (const Ticks time : entry.committed) commits += ledger.is_measured(time - 1) ? 1 : 0;
  }
  const NodeId leader = ledger.leader_blocks.at(first_measured_turn)->block->author;
  Cost all;
  Cost leaders;
  for (const auto& [when, cost] : ledger.sent_then) {
    if (!ledger.is_measured(when.first)) continue;
    all += cost;
    if (when.second == leader) leaders += cost;
  }
  const Ticks length = ledger.end - ledger.begin;
  return {contender.name,
          with_payloads ? "loaded" : "idle",
          number(nodes),
          ratio(commits, length * nodes),
          ratio(all.messages, length),
          ratio(all.bytes, length),
          100 * ratio(leaders.bytes, all.bytes)};
}

Table scaling(const std::vector<std::uint32_t>& sizes) {
  Table table{
      "Blocks committed, and messages and bytes sent, in one trip; and the leader's percentage of\n"
      "the bytes. Equal delays, no faults, and no limit on bandwidth.",
      {"protocol", "load", "nodes", "blocks", "messages", "bytes", "leader_percent"}};
  for (const bool with_payloads : {false, true}) {
    for (const Contender& contender : logs(false)) {
      // Payloads change neither the rate of Bullshark's vertices nor who sends them.
      if (contender.is_bullshark() && !with_payloads) continue;
      for (const std::uint32_t nodes : sizes) {
        table.rows.push_back(one_turn(contender, nodes, with_payloads));
      }
    }
  }
  return table;
}

}  // namespace

Table measure(Study study, std::optional<std::uint32_t> nodes) {
  const std::uint32_t n = nodes.value_or(fewest_measured_nodes);
  switch (study) {
    case Study::no_faults: return trips(Condition::no_faults, n, "equal delays, no faults");
    case Study::crashed_leader:
      return trips(Condition::crashed_leader, n, "equal delays, one leader crashed");
    case Study::uneven_links:
      return trips(Condition::uneven_links, n, "links of 0.5 to 1.5 trips, no faults");
    case Study::stuck_leader: return stuck_leader(n);
    case Study::scaling: break;
  }
  return scaling(nodes ? std::vector{n} : std::vector<std::uint32_t>{4, 10, 31, 100});
}

}  // namespace bbca::check
