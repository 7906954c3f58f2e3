#include "oracles/chain_situations.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace bbca::check {

using enum Situation;

void ChainSituations::on_step(const Step& step) {
  Progress& node = nodes_[step.node];
  const auto* receive = std::get_if<inputs::Receive>(&step.input);
  const bool is_reply = receive != nullptr && std::holds_alternative<FetchReply>(*receive->message);
  for (const Effect& effect : step.effects) {
    if (const auto* send = std::get_if<Send>(&effect)) {
      on_send(send->message);
    } else if (const auto* timer = std::get_if<SetTimer>(&effect)) {
      on_enter(node, timer->view);
    } else if (const auto* complete = std::get_if<Complete>(&effect)) {
      if (complete->certificate.bid.view < node.view) reached_.add(late_completion);
    } else if (const auto* commit = std::get_if<Commit>(&effect)) {
      on_commit(node, *commit);
    } else if (const auto* dropped = std::get_if<Dropped>(&effect)) {
      if (dropped->reason == Refusal::evicted) reached_.add(eviction);
    } else if (is_reply && std::holds_alternative<Deliver>(effect)) {
      if (evidence_.correct()[receive->from]) reached_.add(fetch);
    }
  }
}

void ChainSituations::on_send(const Message& message) {
  if (const auto* announcement = std::get_if<Announcement>(&message)) {
    if (announcement->block->kind == Block::Kind::data) reached_.add(with_data);
  }
  const auto* proposal = std::get_if<Proposal>(&message);
  if (proposal == nullptr || proposal->block->justification.empty()) return;
  const KnownBlock* reason = evidence_.find(proposal->block->justification.front());
  if (reason == nullptr) return;
  if (reason->block->noadopt) reached_.add(justified_by_noadopts);
  if (const auto& certificate = reason->block->certificate) {
    reached_.add(certificate->kind == Certificate::Kind::adopt ? justified_by_adopt
                                                               : justified_by_complete);
  }
}

void ChainSituations::on_enter(Progress& node, View view) {
  if (node.view > 0 && evidence_.frontier() >= node.view + 3) node.was_far_behind = true;
  node.view = view;
  if (node.was_far_behind && view == evidence_.frontier()) reached_.add(catch_up);
}

void ChainSituations::on_commit(Progress& node, const Commit& commit) {
  if (commit.view >= node.committed + 3) reached_.add(two_skipped_views);
  node.committed = commit.view;
  const auto can_complete = [&](const Ballot& ballot) {
    return evidence_.can_certify(ballot, Certificate::Kind::complete);
  };
  if (std::ranges::none_of(evidence_.at(commit.view).ballots, can_complete)) {
    reached_.add(committed_through_adopt);
  }
}

void ChainSituations::finish() {
  if (!reached_.has(with_data)) reached_.add(without_data);
  std::set<std::pair<NodeId, std::uint64_t>> faulty_data;
  View last = 0;
  for (const auto& entry : log_.longest()) {
    const Block& block = *entry.known->block;
    last = std::max(last, std::min<View>(entry.view, log_.longest().size()));
    if (block.kind != Block::Kind::data || evidence_.correct()[block.author % max_nodes]) continue;
    if (!faulty_data.emplace(block.author, block.sequence).second) {
      reached_.add(equivocating_data_committed);
    }
  }
  for (View view = 1; view <= last; ++view) {
    const ViewEvidence& seen = evidence_.at(view);
    if (seen.ballots.size() > 1) reached_.add(equivocating_leader);
    NodeSet noadopters;
    for (const KnownBlock* known : seen.noadopts) noadopters.set(known->block->author);
    if (!seen.certificates.empty() && noadopters.count() >= evidence_.thresholds().q) {
      reached_.add(adopt_and_noadopt_quorum);
    }
  }
}

}  // namespace bbca::check
