#include "generators/draw.hpp"

#include <algorithm>

namespace bbca::check {
namespace {

std::uint32_t draw_size(Dice& dice, const Shape& shape) {
  if (shape.nodes) return *shape.nodes;
  // A small committee is quick, and a schedule hits its thresholds more often.
  const std::uint32_t n = dice.percent(55) ? 4 : dice.one_of({5U, 5U, 6U, 7U, 7U, 7U, 8U, 9U, 10U});
  return std::max(n, shape.faulty.value_or(0) + 1);
}

void draw_faulty(Dice& dice, const Shape& shape, Scenario& scenario) {
  const auto f = static_cast<std::uint32_t>(Thresholds(scenario.nodes).f);
  const std::uint32_t count = shape.faulty.value_or(dice.percent(90) ? f : dice.between(0, f));
  const NodeSet everyone = first_nodes(scenario.nodes);
  const NodeSet faulty = dice.choose(everyone, count);
  const std::uint32_t copies = dice.one_of({0U, 0U, 0U, 1U, 1U, 2U});
  const NodeSet side =
      dice.choose(everyone & ~faulty, (scenario.nodes - count + dice.below(2)) / 2);
  const bool crash = dice.percent(20);
  for (NodeId node = 0; node < scenario.nodes; ++node) {
    if (!faulty[node]) continue;
    FaultyNode member{.node = node, .crashes_at_gst = crash};
    member.fetches = dice.percent(50) ? Fetches::answer : dice.any<Fetches>();
    if (copies == 1)
      member.copies = {{all_nodes, dice.percent(50) ? all_nodes : dice.subset(everyone)}};
    if (copies == 2) member.copies = {{side, side}, {~side, ~side}};
    if (copies == 2 && dice.percent(30)) member.copies = {{}, {}};
    scenario.faulty.push_back(member);
  }
  if (count > f && shape.above_f_only_agreement) {
    scenario.properties = {scenario.is_chain() ? Property::prefix_consistency
                                               : Property::consistency};
  }
}

}  // namespace

NodeSet Dice::choose(const NodeSet& pool, std::size_t count) {
  NodeSet chosen;
  std::size_t left = pool.count();
  for (std::size_t node = 0; left > 0 && count > 0; ++node) {
    if (!pool[node] || below(left--) >= count) continue;
    chosen.set(node);
    --count;
  }
  return chosen;
}

NodeSet Dice::subset(const NodeSet& pool) {
  const std::size_t size = pool.count();
  switch (below(8)) {
    case 0: return {};
    case 1:
    case 2: return choose(pool, 1);
    case 3: return pool & ~choose(pool, 1);
    case 4:
    case 5: return pool;
    default: return choose(pool, below(size + 1));
  }
}

Scenario draw_scenario(Dice& dice, const Shape& shape) {
  Scenario scenario;
  scenario.protocol = shape.protocol;
  scenario.properties = shape.properties;
  scenario.nodes = draw_size(dice, shape);
  const bool real = dice.percent(1);
  scenario.signatures = shape.signatures.value_or(real ? Signatures::ed25519 : Signatures::ideal);
  scenario.seed = dice.between(1, 9999);
  scenario.delta = dice.one_of({2U, 2U, 3U, 4U, 4U, 8U});
  draw_faulty(dice, shape, scenario);
  if (scenario.is_chain()) {
    draw_chain(dice, scenario);
  } else {
    draw_primitive(dice, scenario);
  }
  return scenario;
}

moves::Attack draw_attack(Dice& dice, const Scenario& scenario) {
  using enum Forgery;
  const bool linear = traits(scenario.protocol).form == BroadcastForm::linear;
  moves::Attack attack;
  attack.to = dice.subset(scenario.correct_nodes());
  if (attack.to.none()) attack.to = all_nodes;
  if (scenario.faulty.size() > 1 && dice.percent(25))
    attack.from = dice.subset(scenario.faulty_nodes());
  if (dice.percent(30)) attack.value = dice.one_of({0U, 1U, 1U, 2U, 3U, invalid_value});
  if (dice.percent(35)) attack.flaw = dice.any<Flaw>();
  if (dice.percent(15)) attack.count = dice.between(2, 3);
  if (!scenario.is_chain()) {
    attack.send =
        linear ? dice.one_of({init, echo, ready, adopt, adopt, complete, complete, replay})
               : dice.one_of({init, init, echo, echo, ready, ready, replay, dice.any<Forgery>()});
    attack.instance = 1 + dice.below(scenario.senders.size());
    return attack;
  }
  attack.send = dice.percent(40) ? dice.one_of({init, init, adopt, complete}) : dice.any<Forgery>();
  if (dice.percent(25)) attack.ahead = dice.one_of({-2, -1, -1, -1, 1, 1, 2, 5});
  if (dice.percent(linear ? 40 : 12))
    attack.via = dice.percent(linear ? 75 : 10) ? Via::relay : Via::reply;
  attack.references = dice.percent(35);
  attack.skip = dice.percent(50);
  if (attack.send >= siblings) attack.count = dice.one_of({2U, 2U, 3U, scenario.nodes + 2});
  return attack;
}

moves::Deliver draw_delivery(Dice& dice, const Scenario& scenario, const NodeSet& among) {
  moves::Deliver deliver{{among, among}};
  if (dice.percent(40)) deliver.filter.from = dice.subset(among);
  if (dice.percent(60)) deliver.filter.to = dice.subset(among);
  if (dice.percent(50)) deliver.filter.kinds = {dice.any<Traffic>(), dice.any<Traffic>()};
  if (dice.percent(40)) deliver.limit = dice.between(1, 2 * scenario.nodes);
  deliver.order = dice.any<Order>();
  deliver.duplicate = dice.percent(15);
  return deliver;
}

AfterGst draw_after_gst(Dice& dice, const Scenario& scenario) {
  AfterGst after;
  switch (dice.below(5)) {
    case 0: after.fastest = scenario.delta; break;
    case 1:
    case 2:  // The widest gap between nodes that the model allows.
      after.slowest = 1;
      after.slow =
          dice.choose(scenario.correct_nodes(), dice.one_of({1U, 1U, 2U, scenario.nodes / 2}));
      break;
    default: break;
  }
  if (scenario.faulty.empty()) return after;
  for (std::uint32_t left = dice.one_of({0U, 1U, 2U, 3U}); left > 0; --left) {
    after.attacks.push_back(draw_attack(dice, scenario));
    if (dice.percent(30)) after.attacks.back().wait = dice.below(std::size_t{3} * scenario.delta);
  }
  return after;
}

}  // namespace bbca::check
