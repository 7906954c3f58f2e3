// Random scenarios. Each case first draws how often it will use each kind of move (swarm testing),
// so that some cases lean hard on one fault and others have none of it.
#pragma once

#include <functional>
#include <initializer_list>
#include <utility>

#include "generators/generate.hpp"

namespace bbca::check {

class Dice {
 public:
  explicit Dice(std::function<std::uint64_t()> source) : source_(std::move(source)) {}

  // From 0 to bound - 1, for a bound well below 2^16.
  std::uint32_t below(std::size_t bound) {
    if (left_ == 0) {
      bits_ = source_();
      left_ = 4;
    }
    --left_;
    return static_cast<std::uint32_t>((std::exchange(bits_, bits_ >> 16U) & 0xFFFFU) * bound >>
                                      16U);
  }
  std::uint32_t between(std::uint32_t least, std::uint32_t most) {
    return least + below(most - least + 1);
  }
  bool percent(std::uint32_t chance) { return below(100) < chance; }

  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }
  template <typename Enum>
  Enum any() {
    return static_cast<Enum>(below(count_of<Enum>));
  }

  // Exactly `count` members of `pool`, or all of them if it has fewer.
  NodeSet choose(const NodeSet& pool, std::size_t count);

  // Favours the edges: none, one, all but one, all.
  NodeSet subset(const NodeSet& pool);

 private:
  std::function<std::uint64_t()> source_;
  std::uint64_t bits_ = 0;
  int left_ = 0;
};

Scenario draw_scenario(Dice& dice, const Shape& shape);

// The parts of the above. The scenario has its committee and its faulty nodes.
void draw_primitive(Dice& dice, Scenario& scenario);
void draw_chain(Dice& dice, Scenario& scenario);
moves::Attack draw_attack(Dice& dice, const Scenario& scenario);
moves::Deliver draw_delivery(Dice& dice, const Scenario& scenario, const NodeSet& among);
AfterGst draw_after_gst(Dice& dice, const Scenario& scenario);

}  // namespace bbca::check
