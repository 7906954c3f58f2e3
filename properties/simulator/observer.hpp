// What can be seen of a run from outside the nodes.
#pragma once

#include <string>
#include <vector>

#include "simulator/limits.hpp"
#include "simulator/process.hpp"

namespace bbca::check {

// One input to a correct node, and what came out. Faulty nodes show only through their messages.
struct Step {
  std::uint64_t number = 0;  // From 1.
  bool after_gst = false;
  Ticks time = 0;  // Since GST.
  NodeId node = 0;
  Input input;
  Effects effects;
};

class Observer {
 public:
  virtual ~Observer() = default;
  virtual void on_step(const Step& step) = 0;

  // The node threw in this step, which has no effects. The run ends.
  virtual void on_crash(const Step& step, const std::string& /*cause*/) { on_step(step); }

  // After GST: all that happens at this time has happened.
  virtual void on_tick(Ticks /*now*/) {}

  // The primitive, after GST: nothing is left to happen.
  virtual void on_quiet() {}

  // A chain runs for as long as an observer wants it to, and until one has seen enough.
  virtual bool wants_more_time() const { return false; }
  virtual bool has_seen_enough() const { return false; }
};

class Recorder final : public Observer {
 public:
  void on_step(const Step& step) override {
    size_.add(1 + step.effects.size());
    steps.push_back(step);
  }
  std::vector<Step> steps;

 private:
  Limit size_{1'000'000, "recorded steps and effects"};
};

}  // namespace bbca::check
