#include "oracles/bbca_oracle.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "evidence/describe.hpp"
#include "evidence/rules.hpp"

namespace bbca::check {
namespace {

const char* verb(bool completed) { return completed ? "completed" : "adopted"; }

}  // namespace

void BbcaOracle::on_step(const Step& step) {
  if (const auto* call = std::get_if<inputs::Broadcast>(&step.input)) {
    auto& broadcast = instances_[call->bid.view].broadcast;
    if (!broadcast && step.node == call->bid.sender && is_valid_value(call->value)) {
      broadcast = call->value;
    }
  }
  for (const Effect& effect : step.effects) {
    if (const auto* send = std::get_if<Send>(&effect)) {
      on_send(step.node, send->message);
    } else if (const auto* probed = std::get_if<Probed>(&effect)) {
      on_answer(step.node, probed->bid, probed->adopted ? &*probed->adopted : nullptr);
    } else if (const auto* complete = std::get_if<Complete>(&effect)) {
      on_complete(step.node, complete->certificate);
    } else if (std::holds_alternative<Dropped>(effect)) {
      verdict_.reached.add(Situation::refusal);
    }
  }
}

void BbcaOracle::on_send(NodeId node, const Message& message) {
  if (const auto* vote = std::get_if<Vote>(&message)) {
    on_vote(node, *vote);
  } else if (const auto* proposal = std::get_if<Proposal>(&message)) {
    auto& broadcast = instances_[proposal->block->view].broadcast;
    if (!broadcast) broadcast = as_value(proposal->block->digest());
  } else if (const auto* announcement = std::get_if<Announcement>(&message)) {
    const Block& block = *announcement->block;
    if (block.noadopt && block.author == node) {
      on_answer(node, evidence_.scenario().bid(block.view), nullptr);
    }
  }
}

void BbcaOracle::on_vote(NodeId node, const Vote& vote) {
  const View view = vote.bid.view;
  const ViewEvidence& seen = evidence_.at(view);
  if (seen.ballots.size() > 1) verdict_.reached.add(Situation::equivocating_sender);
  if (vote.bid != evidence_.scenario().bid(view) ||
      check_vote(evidence_.keys().committee, node, vote)) {
    verdict_.violate(
        Property::integrity,
        fmt::format("n{} sent {} with a bad signature or instance", node, describe(vote)));
  }
  if (vote.kind == Vote::Kind::ready &&
      !evidence_.can_certify(*seen.ballot(vote.value), Certificate::Kind::adopt)) {
    verdict_.violate(Property::certificates,
                     fmt::format("n{} sent {}{}, but no quorum can have echoed that value", node,
                                 describe(vote), in(view)));
  }
  if (vote.kind == Vote::Kind::ready && instances_[view].noadopted[node]) {
    verdict_.violate(Property::certificates, fmt::format("n{} sent {} after saying noadopt{}", node,
                                                         describe(vote), in(view)));
  }
  check_certificates(view);
}

void BbcaOracle::on_answer(NodeId node, InstanceId bid, const Certificate* adopted) {
  Instance& instance = instances_[bid.view];
  instance.probed.set(node);
  if (instance.completed.any()) instance.probed_after_completion.set(node);
  if (adopted != nullptr) {
    verdict_.reached.add(Situation::adopt);
    if (instance.noadopted[node]) verdict_.reached.add(Situation::noadopt_then_adopt);
    check_consistency(node, *adopted, false);
    check_integrity(node, bid, *adopted, false);
  } else {
    verdict_.reached.add(Situation::noadopt);
    if (instance.completed[node]) verdict_.reached.add(Situation::completion_then_noadopt);
    instance.noadopted.set(node);
    if (instance.completed.any()) instance.noadopted_after_completion.set(node);
  }
  check_complete_adopt(bid.view);
  check_certificates(bid.view);
}

void BbcaOracle::on_complete(NodeId node, const Certificate& certificate) {
  const View view = certificate.bid.view;
  Instance& instance = instances_[view];
  check_consistency(node, certificate, true);
  check_integrity(node, evidence_.scenario().bid(view), certificate, true);
  if (instance.completed[node]) {
    verdict_.violate(Property::integrity, fmt::format("n{} completed twice{}", node, in(view)));
  }
  instance.completed.set(node);
  check_complete_adopt(view);
}

void BbcaOracle::check_consistency(NodeId node, const Certificate& certificate, bool completed) {
  const View view = certificate.bid.view;
  auto& outcomes = instances_[view].outcomes;
  bool is_new = true;
  for (const Outcome& other : outcomes) {
    is_new = is_new && (other.completed != completed || other.value != certificate.value);
    if (!other.completed && !completed) continue;  // Two adopts are for check_certificates.
    if (other.node != node) verdict_.premise_held.add(Property::consistency);
    if (other.value == certificate.value) continue;
    verdict_.violate(Property::consistency,
                     fmt::format("n{} {} {} and n{} {} {}{}", other.node, verb(other.completed),
                                 describe_value(view, other.value), node, verb(completed),
                                 describe_value(view, certificate.value), in(view)));
  }
  if (is_new) outcomes.push_back({node, completed, certificate.value});
}

void BbcaOracle::check_integrity(NodeId node, InstanceId bid, const Certificate& certificate,
                                 bool completed) {
  const auto violate = [&](const std::string& why) {
    verdict_.violate(Property::integrity,
                     fmt::format("n{} {} {}{}, but {}", node, verb(completed),
                                 describe_value(bid.view, certificate.value), in(bid.view), why));
  };
  if (evidence_.correct()[bid.sender]) {
    verdict_.premise_held.add(Property::integrity);
    if (instances_[bid.view].broadcast != certificate.value) {
      violate(fmt::format("the correct sender n{} did not broadcast that", bid.sender));
    }
  }
  // The chain's predicate is for block-validity.
  if (!evidence_.scenario().is_chain() && !is_valid_value(certificate.value)) {
    violate("the value fails the predicate");
  }
  if (certificate.bid != bid || (certificate.kind == Certificate::Kind::complete) != completed) {
    violate("its certificate is of another kind or instance");
  }
  if (const char* defect = certificate_defect(evidence_, certificate)) {
    violate(fmt::format("its certificate {}", defect));
  }
}

void BbcaOracle::check_complete_adopt(View view) {
  const Instance& instance = instances_[view];
  const Thresholds& size = evidence_.thresholds();
  const std::size_t correct = evidence_.correct().count();
  const std::size_t noadopts = instance.noadopted.count();
  const bool excluded = noadopts >= size.n - size.q + 1;
  const bool all_probed = instance.probed_after_completion == evidence_.correct();
  if (excluded) verdict_.reached.add(Situation::noadopts_exclude_completion);
  if (all_probed) verdict_.reached.add(Situation::all_probed_after_completion);
  if (excluded || all_probed) verdict_.premise_held.add(Property::complete_adopt);
  if (instance.completed.none()) return;
  if (noadopts > 0) verdict_.reached.add(Situation::completion_despite_noadopt);

  const std::size_t may_adopt = correct - instance.noadopted_after_completion.count();
  if (may_adopt < size.q - size.f) {
    verdict_.violate(
        Property::complete_adopt,
        fmt::format("after a completion{}, at most {} correct nodes adopt, where {} must", in(view),
                    may_adopt, size.q - size.f));
  }
  if (excluded) {
    verdict_.violate(Property::complete_adopt,
                     fmt::format("a correct node completed{}, though {} correct nodes said noadopt",
                                 in(view), noadopts));
  }
}

// The stronger statement that the chain's safety needs (erratum 21).
void BbcaOracle::check_certificates(View view) {
  const Ballot* certified = nullptr;
  for (const Ballot& ballot : evidence_.at(view).ballots) {
    const bool complete = evidence_.can_certify(ballot, Certificate::Kind::complete);
    if (!complete && !evidence_.can_certify(ballot, Certificate::Kind::adopt)) continue;
    verdict_.premise_held.add(Property::certificates);
    if (certified != nullptr) {
      verdict_.violate(Property::certificates,
                       fmt::format("both {} and {} can be given a certificate{}",
                                   describe_value(view, certified->value),
                                   describe_value(view, ballot.value), in(view)));
    }
    certified = &ballot;
    if (complete &&
        instances_[view].noadopted.count() + evidence_.faulty_count() >= evidence_.thresholds().q) {
      verdict_.violate(Property::certificates,
                       fmt::format("a complete certificate and a noadopt quorum can both be "
                                   "assembled{}",
                                   in(view)));
    }
  }
}

void BbcaOracle::on_quiet() {
  for (View view = 1; view <= evidence_.scenario().senders.size(); ++view) {
    const Instance& instance = instances_[view];
    if (!instance.broadcast || instance.probed.any()) continue;
    verdict_.premise_held.add(Property::validity);
    for (NodeId node = 0; node < evidence_.thresholds().n; ++node) {
      if (!evidence_.correct()[node] || instance.completed[node]) continue;
      verdict_.violate(
          Property::validity,
          fmt::format("a correct sender broadcast {}{} and nobody probed, but n{} never "
                      "completed",
                      describe_value(view, *instance.broadcast), in(view), node));
    }
  }
}

std::string BbcaOracle::in(View view) const {
  if (evidence_.scenario().is_chain()) return fmt::format(" in view {}", view);
  return evidence_.scenario().senders.size() > 1 ? fmt::format(" in instance {}", view) : "";
}

}  // namespace bbca::check
