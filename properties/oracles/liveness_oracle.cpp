#include "oracles/liveness_oracle.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "evidence/describe.hpp"

namespace bbca::check {
namespace {

std::size_t longest_run_of_faulty_leaders(const Evidence& evidence) {
  const Scenario& scenario = evidence.scenario();
  std::size_t longest = 0;
  std::size_t run = 0;
  for (View view = 0; view < 2 * std::max<View>(scenario.nodes, scenario.leaders.size()); ++view) {
    run = evidence.correct()[scenario.bid(view).sender] ? 0 : run + 1;
    longest = std::max(longest, run);
  }
  return longest;
}

}  // namespace

LivenessOracle::LivenessOracle(const Evidence& evidence, const LogOracle& log, Verdict& verdict)
    : evidence_(evidence),
      scenario_(evidence.scenario()),
      bounds_(traits(scenario_.protocol).bounds),
      log_(log),
      verdict_(verdict),
      growth_bound_((longest_run_of_faulty_leaders(evidence) + 1) * bounds_.next_view +
                    bounds_.all_complete),
      committed_view_(scenario_.nodes),
      committed_at_(scenario_.nodes),
      owed_(scenario_.nodes) {
  for (NodeId node = 0; node < scenario_.nodes; ++node) {
    if (evidence.correct()[node]) correct_.push_back(node);
  }
}

void LivenessOracle::on_step(const Step& step) {
  check_payload(step);
  for (const Effect& effect : step.effects) {
    if (const auto* send = std::get_if<Send>(&effect)) {
      if (std::holds_alternative<FetchReply>(send->message)) continue;
      for (const BlockPtr* block : blocks_in(send->message)) {
        if (block == nullptr || (*block)->author != step.node) continue;
        sent_.push_back({evidence_.find((*block)->digest()), step.time});
      }
    } else if (const auto* timer = std::get_if<SetTimer>(&effect)) {
      on_enter(step, timer->view);
    } else if (const auto* complete = std::get_if<Complete>(&effect)) {
      completed_[complete->certificate.bid.view].set(step.node);
    } else if (const auto* commit = std::get_if<Commit>(&effect)) {
      on_commit(step, commit->view);
    }
  }
}

void LivenessOracle::check_payload(const Step& step) {
  const auto* payload = std::get_if<inputs::Payload>(&step.input);
  if (payload == nullptr || payload->queued) return;
  const auto carries_it = [&](const Effect& effect) {
    const auto* send = std::get_if<Send>(&effect);
    const auto* message = send == nullptr ? nullptr : std::get_if<Announcement>(&send->message);
    return message != nullptr && message->block->payload == payload->bytes;
  };
  if (std::ranges::none_of(step.effects, carries_it)) {
    verdict_.violate(Property::censorship_resistance,
                     fmt::format("n{} was given a payload and sent no block with it", step.node));
  }
}

void LivenessOracle::on_enter(const Step& step, View view) {
  if (view <= frontier_) return;
  const bool is_judged = !step.after_gst || !has_run_long_enough();
  const View first = frontier_ + 1;  // The simplified chain's timers can pass over a quick view.
  frontier_ = view;
  frontier_since_ = step.time;
  if (!is_judged) return;
  if (!step.after_gst) to_enter_.clear();
  to_enter_.push_back({view, step.time});
  for (View begun = first; step.after_gst && begun <= view; ++begun) {
    if (!evidence_.correct()[scenario_.bid(begun).sender]) continue;
    to_complete_.push_back({begun, step.time});
    // The first views after GST owe nothing to blocks that may still be on their way.
    if (step.time > ticks(bounds_.block_spreads)) has_judged_a_leader_ = true;
  }
}

// A correct leader references all that it has delivered, so the commit of its view includes every
// block that a correct node sent in time to reach it.
void LivenessOracle::on_commit(const Step& step, View view) {
  committed_view_[step.node] = view;
  committed_at_[step.node] = step.time;
  if (step.after_gst) verdict_.premise_held.add(Property::chain_growth);
  const auto deadline = std::ranges::find(to_complete_, view, &Deadline::view);
  if (deadline == to_complete_.end()) return;
  for (std::size_t& next = owed_[step.node]; next < sent_.size(); ++next) {
    const auto& [known, time] = sent_[next];
    if (time + ticks(bounds_.block_spreads) >= deadline->entered) break;
    verdict_.premise_held.add(Property::censorship_resistance);
    if (log_.has_committed(step.node, *known)) continue;
    verdict_.violate(
        Property::censorship_resistance,
        fmt::format("{} was sent more than {}Δ before view {}, whose leader is correct, "
                    "but n{} committed that view without it",
                    describe(*known->block), bounds_.block_spreads, view, step.node));
  }
}

void LivenessOracle::on_tick(Ticks now) {
  check_synchronization(now);
  check_completion(now);
  check_growth(now);
}

void LivenessOracle::check_synchronization(Ticks now) {
  for (; !to_enter_.empty(); to_enter_.pop_front()) {
    const Deadline deadline = to_enter_.front();
    const auto behind = std::ranges::find_if(
        correct_, [&](NodeId node) { return evidence_.view_of(node) < deadline.view; });
    if (deadline.entered > 0) verdict_.premise_held.add(Property::view_synchronization);
    if (behind == correct_.end()) continue;
    if (now < deadline.entered + ticks(bounds_.all_enter)) return;
    verdict_.violate(Property::view_synchronization,
                     fmt::format("a correct node was in view {} at time {}, and {}Δ later n{} is "
                                 "still in view {}",
                                 deadline.view, deadline.entered, bounds_.all_enter, *behind,
                                 evidence_.view_of(*behind)));
  }
}

// Lemma 9.
void LivenessOracle::check_completion(Ticks now) {
  for (; !to_complete_.empty(); to_complete_.pop_front()) {
    const Deadline deadline = to_complete_.front();
    const NodeSet& completed = completed_[deadline.view];
    const auto late = std::ranges::find_if(correct_, [&](NodeId node) {
      return !completed[node] || committed_view_[node] < deadline.view;
    });
    verdict_.premise_held.add(Property::leader_completion);
    if (late == correct_.end()) continue;
    if (now < deadline.entered + ticks(bounds_.all_complete)) return;
    verdict_.violate(Property::leader_completion,
                     fmt::format("view {} has a correct leader and began at time {}, but {}Δ later "
                                 "n{} has not {} it",
                                 deadline.view, deadline.entered, bounds_.all_complete, *late,
                                 completed[*late] ? "committed" : "completed"));
  }
}

void LivenessOracle::check_growth(Ticks now) {
  for (const NodeId node : correct_) {
    if (now < committed_at_[node] + ticks(growth_bound_)) continue;
    stalled_ = true;
    verdict_.violate(Property::chain_growth,
                     fmt::format("n{} has committed nothing in the {}Δ since time {}", node,
                                 growth_bound_, committed_at_[node]));
  }
  if (now >= frontier_since_ + ticks(growth_bound_)) {
    stalled_ = true;
    verdict_.violate(
        Property::chain_growth,
        fmt::format("no correct node has got past view {} in {}Δ", frontier_, growth_bound_));
  }
}

bool LivenessOracle::has_run_long_enough() const {
  return has_judged_a_leader_ && frontier_ >= scenario_.after_gst->views;
}

// Every correct node must commit after GST, whichever properties are being judged.
bool LivenessOracle::wants_more_time() const {
  const auto has_yet_to_commit = [&](NodeId node) { return committed_at_[node] == 0; };
  return !stalled_ && (!has_run_long_enough() || !to_enter_.empty() || !to_complete_.empty() ||
                       std::ranges::any_of(correct_, has_yet_to_commit));
}

}  // namespace bbca::check
