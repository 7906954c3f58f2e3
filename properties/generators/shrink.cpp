#include "generators/shrink.hpp"

#include <algorithm>
#include <utility>

namespace bbca::check {
namespace {

// Collects edits to one part of a scenario. `locate` finds the same part in a copy.
template <typename Part>
class Editor {
 public:
  Editor(std::vector<Edit>& edits, const Scenario& scenario, const Part& part,
         std::function<Part&(Scenario&)> locate)
      : edits_(edits), scenario_(scenario), part_(part), locate_(std::move(locate)) {}

  const Part& part() const { return part_; }

  void add(std::function<void(Part&)> change) const {
    edits_.emplace_back([locate = locate_, change = std::move(change)](Scenario& scenario) {
      change(locate(scenario));
    });
  }

  template <typename Inner>
  Editor<Inner> within(const Inner& inner, auto find) const {
    return {edits_, scenario_, inner, [locate = locate_, find](Scenario& scenario) -> Inner& {
              return find(locate(scenario));
            }};
  }

  // Puts each field back to its default value.
  template <typename... Fields>
  void reset(Fields Part::*... fields) const {
    static const Part defaults;
    const auto one = [&](auto field) {
      if (part_.*field != defaults.*field)
        add([field](Part& part) { part.*field = defaults.*field; });
    };
    (one(fields), ...);
  }

  void halve(std::uint32_t Part::* field, std::uint32_t least) const {
    if (part_.*field > least + 1) add([=](Part& part) { part.*field = (part.*field + least) / 2; });
    if (part_.*field > least) add([=](Part& part) { --(part.*field); });
  }

  void drop_nodes(NodeSet Part::* field) const {
    for (NodeId node = 0; node < scenario_.nodes; ++node) {
      if ((part_.*field)[node]) add([=](Part& part) { (part.*field).reset(node); });
    }
  }

  // Runs of items: all of them, then halves, quarters, and so on down to single ones.
  template <typename Item>
  void drop_items(std::vector<Item> Part::* field) const {
    const auto size = static_cast<std::ptrdiff_t>((part_.*field).size());
    for (std::ptrdiff_t run = size; run > 0; run = run == 1 ? 0 : (run + 1) / 2) {
      for (std::ptrdiff_t start = 0; start < size; start += run) {
        add([=](Part& part) {
          auto& items = part.*field;
          items.erase(items.begin() + start, items.begin() + std::min(size, start + run));
        });
      }
    }
  }

 private:
  std::vector<Edit>& edits_;
  const Scenario& scenario_;
  const Part& part_;
  std::function<Part&(Scenario&)> locate_;
};

void simplify(const Editor<moves::Deliver>& move) {
  using moves::Deliver;
  using moves::Filter;
  move.reset(&Deliver::duplicate, &Deliver::order);
  move.halve(&Deliver::trips, 1);
  const auto filter =
      move.within(move.part().filter, [](Deliver& part) -> Filter& { return part.filter; });
  filter.drop_nodes(&Filter::to);
  filter.drop_nodes(&Filter::from);
  for (std::size_t kind = 0; kind < count_of<Traffic>; ++kind) {
    if (filter.part().kinds[kind]) filter.add([kind](Filter& part) { part.kinds.reset(kind); });
  }
}

void simplify(const Editor<moves::Attack>& move) {
  using moves::Attack;
  move.reset(&Attack::flaw, &Attack::via, &Attack::references, &Attack::skip, &Attack::wait,
             &Attack::ahead);
  move.halve(&Attack::count, 1);
  move.drop_nodes(&Attack::to);
  if (move.part().send == Forgery::echo || move.part().send == Forgery::ready) {
    move.drop_nodes(&Attack::from);
  }
}

template <typename Move>
void simplify(const Editor<Move>& move) {
  if constexpr (requires { &Move::nodes; }) move.drop_nodes(&Move::nodes);
}

void simplify_after_gst(const Editor<AfterGst>& after) {
  after.reset(&AfterGst::data_every, &AfterGst::skewed_timers, &AfterGst::slow);
  after.halve(&AfterGst::views, 0);
  after.drop_items(&AfterGst::attacks);
  for (std::size_t i = 0; i < after.part().attacks.size(); ++i) {
    simplify(after.within(after.part().attacks[i],
                          [i](AfterGst& part) -> moves::Attack& { return part.attacks[i]; }));
  }
}

// Safety needs no clock. As moves, what happened after GST can be cut down message by message.
void replace_clock_by_moves(Scenario& scenario, Order order) {
  auto& schedule = scenario.schedule;
  schedule.emplace_back(moves::Resume{});
  for (int trip = 0; trip < 6; ++trip) {
    schedule.insert(schedule.end(), scenario.after_gst->attacks.begin(),
                    scenario.after_gst->attacks.end());
    schedule.emplace_back(moves::Deliver{.order = order});
  }
  for (std::uint32_t instance = 1; !scenario.is_chain() && instance <= scenario.senders.size();
       ++instance) {
    schedule.emplace_back(moves::Probe{all_nodes, instance});
  }
  scenario.after_gst.reset();
}

// Dropping the first views would hand the later ones to other leaders, so the leaders turn too.
void drop_first_views(const Editor<Scenario>& whole) {
  const Scenario& scenario = whole.part();
  const std::size_t turns = scenario.leaders.empty() ? scenario.nodes : scenario.leaders.size();
  for (std::size_t moves = scenario.is_chain() ? scenario.schedule.size() : 0; moves > 0; --moves) {
    for (View turn = 1; turn < turns; ++turn) {
      whole.add([=](Scenario& all) {
        std::vector<NodeId> leaders(turns);
        for (View view = 0; view < turns; ++view) leaders[view] = all.bid(view + turn).sender;
        all.leaders = leaders;
        all.schedule.erase(all.schedule.begin(),
                           all.schedule.begin() + static_cast<std::ptrdiff_t>(moves));
      });
    }
  }
}

// Any edit deals a shuffled delivery afresh, and so can lose the violation by chance alone.
void retry_with_other_seeds(std::vector<Edit>& edits) {
  const std::vector<Edit> plain = edits;
  for (std::uint32_t seed = 1; seed <= 3; ++seed) {
    for (const Edit& edit : plain) {
      edits.emplace_back([edit, seed](Scenario& scenario) {
        edit(scenario);
        scenario.seed = seed;
      });
    }
  }
}

// One move for each trip, or for each receiver, so that each can shrink by itself.
std::vector<moves::Deliver> pieces(moves::Deliver move, const Scenario& scenario) {
  if (move.trips > 1) {
    const std::uint32_t trips = std::exchange(move.trips, 1);
    std::vector<moves::Deliver> each_trip(trips, move);
    return each_trip;
  }
  std::vector<moves::Deliver> each_receiver;
  const NodeSet receivers = scenario.is_chain() ? NodeSet() : move.filter.to;
  for (NodeId node = 0; node < scenario.nodes; ++node) {
    move.filter.to = NodeSet().set(node);
    if (receivers[node]) each_receiver.push_back(move);
  }
  return each_receiver;
}

}  // namespace

std::vector<Edit> simplifications(const Scenario& scenario) {
  std::vector<Edit> edits;
  const Editor<Scenario> whole(edits, scenario, scenario,
                               [](Scenario& all) -> Scenario& { return all; });
  whole.reset(&Scenario::after_gst, &Scenario::probe_on_completion, &Scenario::leaders,
              &Scenario::held_blocks);
  whole.drop_items(&Scenario::schedule);
  drop_first_views(whole);
  for (std::size_t i = 0; i < scenario.faulty.size(); ++i) {
    const auto faulty = whole.within(scenario.faulty[i],
                                     [i](Scenario& all) -> FaultyNode& { return all.faulty[i]; });
    faulty.drop_items(&FaultyNode::copies);
    for (std::size_t twin = 0; twin < faulty.part().copies.size(); ++twin) {
      faulty
          .within(faulty.part().copies[twin],
                  [twin](FaultyNode& node) -> Copy& { return node.copies[twin]; })
          .drop_nodes(&Copy::tells);
    }
    faulty.reset(&FaultyNode::fetches, &FaultyNode::crashes_at_gst);
  }
  if (scenario.after_gst) {
    for (const Order order : {Order::oldest, Order::newest, Order::shuffled}) {
      whole.add([order](Scenario& all) { replace_clock_by_moves(all, order); });
    }
    simplify_after_gst(whole.within(*scenario.after_gst,
                                    [](Scenario& all) -> AfterGst& { return *all.after_gst; }));
  }
  for (std::size_t i = 0; i < scenario.schedule.size(); ++i) {
    std::visit(
        [&]<typename Kind>(const Kind& move) {
          simplify(whole.within(
              move, [i](Scenario& all) -> Kind& { return std::get<Kind>(all.schedule[i]); }));
        },
        scenario.schedule[i]);
    const auto* deliver = std::get_if<moves::Deliver>(&scenario.schedule[i]);
    auto split = deliver == nullptr ? std::vector<moves::Deliver>() : pieces(*deliver, scenario);
    if (split.size() < 2) continue;
    whole.add([i, split = std::move(split)](Scenario& all) {
      const auto place = all.schedule.erase(all.schedule.begin() + static_cast<std::ptrdiff_t>(i));
      all.schedule.insert(place, split.begin(), split.end());
    });
  }
  if (!scenario.is_chain() && scenario.seed != 0) retry_with_other_seeds(edits);
  whole.reset(&Scenario::seed);
  return edits;
}

}  // namespace bbca::check
