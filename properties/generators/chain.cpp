// Schedules for the chain. Uniformly random delivery almost never reaches a fork that takes three
// views, so a schedule is drawn view by view: who is cut off, and how far each node gets.
#include <algorithm>

#include "generators/draw.hpp"

namespace bbca::check {
namespace {

using moves::Attack;
using moves::Deliver;

class ChainSchedule {
 public:
  ChainSchedule(Dice& dice, Scenario& scenario)
      : dice_(dice),
        scenario_(scenario),
        everyone_(first_nodes(scenario.nodes)),
        correct_(scenario.correct_nodes()),
        faulty_(scenario.faulty_nodes()),
        linear_(traits(scenario.protocol).form == BroadcastForm::linear),
        spare_(scenario.nodes - Thresholds(scenario.nodes).q),
        helping_(faulty_.any() ? dice.one_of({0U, 70U, 100U, 100U, 100U}) : 0),
        chaos_(dice.one_of({0U, 0U, 10U, 30U})),
        cutting_(dice.one_of({0U, 50U, 90U, 90U})),
        healing_(dice.one_of({10U, 25U, 40U})),
        data_(dice.one_of({0U, 0U, 15U, 50U})),
        flawing_(dice.one_of({6U, 6U, 6U, 50U})),
        flaw_(dice.any<Flaw>()) {}

  bool has_data() const { return data_ > 0; }

  void add_round() {
    if (cut_.any() && dice_.percent(healing_)) heal();
    if (cut_.none() && dice_.percent(cutting_ / 6))
      cut_ = dice_.choose(correct_, dice_.between(1, spare()));
    if (dice_.percent(data_)) add(moves::Payload{dice_.subset(everyone_), dice_.percent(20)});
    // With more than f faulty nodes, the ones cut off can make a quorum with them too.
    if (cut_.count() + faulty_.count() >= scenario_.nodes - spare_)
      play_view(cut_ | faulty_, false);
    play_view(everyone_ & ~cut_, cut_.none() && dice_.percent(cutting_));
  }

  // GST finds a view under way, with the nodes knowing different things and no time to tell.
  void add_unfinished_view() {
    deliver(everyone_, everyone_, {Traffic::new_view, Traffic::fetch}, 3);
    propose(everyone_,
            dice_.percent(50) ? everyone_ : everyone_ & ~dice_.choose(correct_, spare()));
    const NodeSet early = dice_.choose(correct_, dice_.between(1, spare()));
    add(moves::Timeout{dice_.percent(70) ? early : dice_.subset(everyone_)});
    if (dice_.percent(30)) vote(everyone_, dice_.subset(everyone_), Traffic::echo);
    for (std::uint32_t left = dice_.between(1, 2); left > 0; --left) {
      help({.send = dice_.one_of({Forgery::echo, Forgery::ready, Forgery::noadopt, Forgery::adopt,
                                  Forgery::complete}),
            .to = dice_.percent(50) ? early : dice_.subset(correct_)});
    }
  }

 private:
  std::uint32_t spare() const {
    return static_cast<std::uint32_t>(std::max<std::size_t>(spare_, 1));
  }
  void add(const Move& move) { scenario_.schedule.push_back(move); }

  void help(Attack attack) {
    if (attack.to.any() && dice_.percent(helping_)) add(attack);
  }

  void deliver(const NodeSet& from, const NodeSet& to, SetOf<Traffic> kinds, std::uint32_t trips) {
    if (to.any())
      add(Deliver{.filter = {from, to, kinds}, .trips = trips, .order = dice_.any<Order>()});
  }

  void interlude(const NodeSet& group) {
    while (dice_.percent(chaos_)) {
      const std::uint32_t roll = dice_.below(10);
      if (roll < 5 && faulty_.any()) {
        add(draw_attack(dice_, scenario_));
      } else if (roll == 5) {
        add(moves::Timeout{dice_.subset(group)});
      } else if (roll == 6) {
        add(moves::Resume{{.to = dice_.subset(everyone_), .kinds = {dice_.any<Traffic>()}}});
      } else {
        add(draw_delivery(dice_, scenario_, group));
      }
    }
  }

  // One view among `group`. A phase of BBCA reaches all of it, none, or a few, who may then be cut
  // off with what only they know.
  void play_view(NodeSet group, bool may_cut) {
    const std::uint32_t fate = dice_.below(100);
    const NodeSet few = dice_.percent(70)
                            ? dice_.choose(group & correct_, dice_.between(1, spare()))
                            : dice_.subset(group & correct_);
    const NodeSet get_init = fate < 15 ? NodeSet() : fate < 22 ? group & ~few : group;
    const NodeSet get_echoes = fate < 30   ? NodeSet()
                               : fate < 42 ? few
                               : fate < 54 ? group & ~few
                                           : group;
    const NodeSet get_readies = fate < 42   ? NodeSet()
                                : fate < 54 ? dice_.subset(group)
                                : fate < 62 ? NodeSet()
                                : fate < 82 ? few
                                            : group;
    if (scenario_.is_direct()) end_wait(group);
    propose(group, get_init);
    interlude(group);
    vote(group, get_echoes, Traffic::echo);
    interlude(group);
    vote(group, get_readies, Traffic::ready);
    publish(group);
    if (get_readies != group && dice_.percent(90)) {
      add(moves::Postpone{{.to = everyone_ & ~get_init, .kinds = {Traffic::echo, Traffic::ready}}});
      add(moves::Postpone{{.to = everyone_ & ~get_echoes, .kinds = {Traffic::echo}}});
      add(moves::Postpone{{.to = everyone_ & ~get_readies, .kinds = {Traffic::ready}}});
    }
    if (may_cut && (get_echoes == few || get_readies == few)) {
      cut_ = few;
      group &= ~few;
    }
    if (get_readies != group) time_out(group);
    publish(group);
    interlude(group);
    if (scenario_.is_direct() && dice_.percent(cutting_ / 2)) miss_view_change(group);
    deliver(group, dice_.percent(85) ? group : dice_.subset(group),
            {Traffic::new_view, Traffic::data, Traffic::fetch}, 4);
  }

  // The simplified chain's leader goes on when faulty nodes have reported too, or on its timer.
  void end_wait(const NodeSet& group) {
    if (dice_.percent(30)) help({.send = Forgery::noadopt, .to = group, .ahead = -1, .skip = true});
    if (dice_.percent(95)) add(moves::Timeout{.nodes = group, .waiting = true});
  }

  // Some hear no wish for this view. If the rest give up on the next one too, they jump over both.
  void miss_view_change(const NodeSet& group) {
    const NodeSet sleepers = dice_.choose(group & correct_, dice_.between(1, spare() + 1));
    deliver(group, group & ~sleepers, {Traffic::new_view}, 2);
    add(moves::Postpone{{.to = sleepers, .kinds = {Traffic::new_view}}});
    if (dice_.percent(30)) return;
    help({.send = Forgery::noadopt, .to = sleepers, .ahead = 1});
    time_out(group & ~sleepers);
  }

  void propose(const NodeSet& group, const NodeSet& receivers) {
    Attack proposal{.to = receivers, .references = dice_.percent(25), .skip = dice_.percent(70)};
    if (dice_.percent(flawing_)) proposal.flaw = flaw_;
    if (dice_.percent(6)) proposal.flaw = Flaw::stale;
    if (dice_.percent(15)) {  // The rest get another proposal.
      Attack other = proposal;
      other.to = dice_.subset(receivers);
      other.skip = !proposal.skip;
      proposal.to &= ~other.to;
      help(other);
    }
    help(proposal);
    deliver(group, receivers, {Traffic::init}, 1);
    deliver(group, group, {Traffic::fetch}, 2);
  }

  void vote(const NodeSet& group, const NodeSet& receivers, Traffic phase) {
    const bool echo = phase == Traffic::echo;
    const bool partial = receivers != group;
    // Some give up just before the quorum would reach them.
    if (echo && partial && dice_.percent(25)) add(moves::Timeout{dice_.subset(group), true});
    if (receivers.none()) return;
    // The linear form's votes go to the leader, whoever that is.
    help({.send = echo ? Forgery::echo : Forgery::ready, .to = linear_ ? group : receivers});
    if (linear_) {
      deliver(group, group, {phase}, 1);
      help({.send = echo ? Forgery::adopt : Forgery::complete, .to = receivers, .via = Via::relay});
    }
    // A faulty node's copies hear everything, so that they can always take part.
    deliver(group, receivers | faulty_, {phase}, 1);
  }

  // Faulty nodes show some a certificate that perhaps no correct node has.
  void publish(const NodeSet& group) {
    if (!dice_.percent(15)) return;
    help({.send = dice_.one_of({Forgery::adopt, Forgery::adopt, Forgery::complete}),
          .to = dice_.subset(group)});
  }

  // Those who do not time out are left to follow the others.
  void time_out(const NodeSet& group) {
    help({.send = Forgery::noadopt, .to = dice_.percent(80) ? group : dice_.subset(group)});
    add(moves::Timeout{dice_.percent(70) ? group : dice_.subset(group), true});
  }

  void heal() {
    if (dice_.percent(50)) add(moves::Resume{{.to = dice_.subset(everyone_)}});
    if (dice_.percent(70)) {
      deliver(everyone_, cut_, SetOf<Traffic>::everything(), 1);
      deliver(everyone_, everyone_, {Traffic::new_view, Traffic::data, Traffic::fetch}, 3);
    }
    cut_.reset();
  }

  Dice& dice_;
  Scenario& scenario_;
  NodeSet everyone_;
  NodeSet correct_;
  NodeSet faulty_;
  bool linear_;
  std::size_t spare_;  // How many nodes a quorum can do without.
  std::uint32_t helping_;
  std::uint32_t chaos_;
  std::uint32_t cutting_;
  std::uint32_t healing_;
  std::uint32_t data_;
  std::uint32_t flawing_;
  Flaw flaw_;  // Of this case's bad proposals, beside stale ones.
  NodeSet cut_;
};

// Any schedule in which every node has a turn is allowed, and this one favours the faulty.
void draw_leaders(Dice& dice, Scenario& scenario) {
  for (NodeId node = 0; node < scenario.nodes; ++node) {
    scenario.leaders.insert(scenario.leaders.begin() + dice.below(node + 1), node);
  }
  for (std::uint32_t left = dice.between(1, 3); left > 0; --left) {
    const NodeId node =
        scenario.faulty.empty() ? 0 : scenario.faulty[dice.below(scenario.faulty.size())].node;
    scenario.leaders.insert(scenario.leaders.begin() + dice.below(scenario.leaders.size()), node);
  }
}

}  // namespace

void draw_chain(Dice& dice, Scenario& scenario) {
  scenario.held_blocks = dice.one_of({0U, 1U, 2U, 16U, 16U});
  if (dice.percent(35)) draw_leaders(dice, scenario);
  ChainSchedule schedule(dice, scenario);
  const std::uint32_t rounds = dice.percent(10) ? dice.between(0, 2) : dice.between(3, 10);
  scenario.schedule.reserve(std::size_t{16} * rounds);
  for (std::uint32_t round = 0; round < rounds; ++round) schedule.add_round();
  if (dice.percent(35)) {
    schedule.add_unfinished_view();
  } else if (rounds > 0) {
    scenario.schedule.resize(scenario.schedule.size() - dice.below(3));
  }

  AfterGst after = draw_after_gst(dice, scenario);
  after.views = 11;  // Entering view 11 ends the tenth.
  after.skewed_timers = dice.percent(70);
  if (schedule.has_data()) after.data_every = dice.between(scenario.delta, 6 * scenario.delta);
  // Faulty nodes that vote, or publish certificates the moment they can, let some run ahead.
  const auto maybe = [&](std::uint32_t chance, Forgery forgery) {
    if (scenario.faulty.empty() || !dice.percent(chance)) return;
    after.attacks.push_back({.send = forgery, .to = dice.subset(scenario.correct_nodes())});
  };
  const bool voting = dice.percent(40);
  maybe(voting ? 80 : 10, Forgery::init);
  maybe(voting ? 90 : 0, Forgery::echo);
  maybe(voting ? 90 : 0, Forgery::ready);
  maybe(20, Forgery::adopt);
  maybe(15, Forgery::complete);
  maybe(25, Forgery::noadopt);
  if (scenario.is_direct() && !scenario.faulty.empty()) {
    // Certificates that come when their view is over, in a block or in a new-view message.
    for (std::uint32_t left = dice.below(3); left > 0; --left) {
      after.attacks.push_back({.send = dice.one_of({Forgery::adopt, Forgery::noadopt}),
                               .to = dice.subset(scenario.correct_nodes()),
                               .ahead = -1,
                               .flaw = dice.percent(50) ? Flaw::none : dice.any<Flaw>(),
                               .via = dice.one_of({Via::usual, Via::relay}),
                               .skip = true,
                               .wait = dice.below(std::size_t{6} * scenario.delta)});
    }
  }
  scenario.after_gst = after;
}

}  // namespace bbca::check
