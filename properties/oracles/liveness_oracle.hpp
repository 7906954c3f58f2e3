// The chain's liveness after GST, against the bounds that spec/chain.md derives. It also decides
// when a run is over.
#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "oracles/log_oracle.hpp"

namespace bbca::check {

class LivenessOracle {
 public:
  LivenessOracle(const Evidence& evidence, const LogOracle& log, Verdict& verdict);

  void on_step(const Step& step);
  void on_tick(Ticks now);
  bool wants_more_time() const;

 private:
  struct Deadline {
    View view = 0;
    Ticks entered = 0;  // By the first correct node, or 0 if that was before GST.
  };

  struct Sent {
    const KnownBlock* known;
    Ticks time;
  };

  void on_enter(const Step& step, View view);
  void on_commit(const Step& step, View view);
  void check_payload(const Step& step);
  void check_synchronization(Ticks now);
  void check_completion(Ticks now);
  void check_growth(Ticks now);
  bool has_run_long_enough() const;
  Ticks ticks(Ticks deltas) const { return deltas * scenario_.delta; }

  const Evidence& evidence_;
  const Scenario& scenario_;
  const Bounds& bounds_;
  const LogOracle& log_;
  Verdict& verdict_;
  std::vector<NodeId> correct_;
  Ticks growth_bound_ = 0;  // In Δ.

  View frontier_ = 0;
  Ticks frontier_since_ = 0;
  std::deque<Deadline> to_enter_;
  std::deque<Deadline> to_complete_;
  std::unordered_map<View, NodeSet> completed_;
  std::vector<View> committed_view_;
  std::vector<Ticks> committed_at_;
  std::vector<Sent> sent_;         // The blocks of correct nodes, in order of sending.
  std::vector<std::size_t> owed_;  // For each node, the first of `sent_` not yet seen in its log.
  bool has_judged_a_leader_ = false;
  bool stalled_ = false;
};

}  // namespace bbca::check
