// Schedules for one or two instances of the primitive.
#include "generators/draw.hpp"

namespace bbca::check {
namespace {

Move draw_probe(Dice& dice, const Scenario& scenario) {
  return moves::Probe{dice.subset(first_nodes(scenario.nodes)),
                      1 + dice.below(scenario.senders.size())};
}

// A second call, a call by another node or an invalid value, each of which must be refused.
Move draw_misuse(Dice& dice, const Scenario& scenario) {
  moves::Broadcast call{1 + dice.below(scenario.senders.size()), dice.one_of({1U, invalid_value})};
  if (dice.percent(30)) call.node = dice.below(scenario.nodes);
  return call;
}

}  // namespace

// The protocol's phases in order, each for some of the nodes, with anything at all in between.
void draw_primitive(Dice& dice, Scenario& scenario) {
  const NodeSet everyone = first_nodes(scenario.nodes);
  const NodeSet correct = scenario.correct_nodes();
  const bool linear = traits(scenario.protocol).form == BroadcastForm::linear;
  const bool hostile = !scenario.faulty.empty();
  const std::uint32_t probing = dice.one_of({0U, 0U, 15U, 40U});
  const std::uint32_t chaos = dice.one_of({0U, 30U, 60U});
  const std::uint32_t partial = dice.one_of({20U, 50U, 80U});
  const std::uint32_t helping = hostile ? dice.one_of({0U, 70U, 100U, 100U}) : 0;
  auto& schedule = scenario.schedule;
  schedule.reserve(32);

  scenario.senders.resize(dice.percent(15) ? 2 : 1);
  for (NodeId& sender : scenario.senders) {
    sender =
        hostile && dice.percent(40) ? scenario.faulty.front().node : dice.below(scenario.nodes);
  }
  scenario.probe_on_completion = probing > 0 && dice.percent(50);

  const auto interlude = [&] {
    if (dice.percent(probing)) schedule.push_back(draw_probe(dice, scenario));
    while (dice.percent(chaos)) {
      const std::uint32_t roll = dice.below(10);
      if (roll == 0) {
        schedule.push_back(draw_misuse(dice, scenario));
      } else if (roll < 5 && hostile) {
        schedule.emplace_back(draw_attack(dice, scenario));
      } else {
        schedule.emplace_back(draw_delivery(dice, scenario, everyone));
      }
      if (dice.percent(probing / 2)) schedule.push_back(draw_probe(dice, scenario));
    }
  };
  const auto some = [&] { return dice.percent(partial) ? dice.subset(everyone) : all_nodes; };
  const auto help = [&](Forgery forgery) {
    for (std::uint32_t instance = 1; instance <= scenario.senders.size(); ++instance) {
      if (!dice.percent(helping)) continue;
      schedule.emplace_back(moves::Attack{.send = forgery, .to = some(), .instance = instance});
    }
  };

  interlude();
  for (std::uint32_t instance = 1; instance <= scenario.senders.size(); ++instance) {
    if (dice.percent(95)) schedule.emplace_back(moves::Broadcast{instance});
    if (!dice.percent(correct[scenario.bid(instance).sender] ? helping / 8 : helping)) continue;
    const NodeSet side =
        dice.percent(50) ? dice.choose(correct, correct.count() / 2) : dice.subset(correct);
    const std::uint32_t other = dice.percent(90) ? 1 : invalid_value;
    schedule.emplace_back(moves::Attack{.to = side, .instance = instance, .value = 0});
    schedule.emplace_back(
        moves::Attack{.to = correct & ~side, .instance = instance, .value = other});
  }
  for (const Traffic phase : {Traffic::init, Traffic::echo, Traffic::ready}) {
    interlude();
    if (phase != Traffic::init) {
      help(phase == Traffic::echo ? Forgery::echo : Forgery::ready);
      if (linear) help(phase == Traffic::echo ? Forgery::adopt : Forgery::complete);
    }
    schedule.emplace_back(moves::Deliver{.filter = {.to = some(), .kinds = {phase}},
                                         .trips = linear && phase != Traffic::init ? 2U : 1U,
                                         .order = dice.any<Order>()});
  }
  interlude();
  scenario.after_gst = draw_after_gst(dice, scenario);
}

}  // namespace bbca::check
