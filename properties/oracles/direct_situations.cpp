#include "oracles/direct_situations.hpp"

namespace bbca::check {
namespace {

template <typename Kind>
const Kind* received(const Step& step) {
  const auto* receive = std::get_if<inputs::Receive>(&step.input);
  return receive == nullptr ? nullptr : std::get_if<Kind>(receive->message.get());
}

}  // namespace

using enum Situation;

void DirectSituations::on_step(const Step& step) {
  if (!evidence_.scenario().is_direct()) return;
  const Report& report = reports_[step.node];
  for (const Effect& effect : step.effects) {
    if (const auto* send = std::get_if<Send>(&effect)) {
      on_send(step, send->message);
    } else if (const auto* dropped = std::get_if<Dropped>(&effect)) {
      if (dropped->reason == Refusal::locked) on_locked(step);
    } else if (const auto* deliver = std::get_if<Deliver>(&effect)) {
      const Block& block = *deliver->block;
      const bool unreported = block.view > report.certified && block.view <= report.view;
      if (block.certificate && unreported && !evidence_.correct()[block.author]) {
        reached_.add(certificate_after_lock);
      }
    }
  }
}

void DirectSituations::on_send(const Step& step, const Message& message) {
  if (const auto* sent = std::get_if<NewView>(&message)) {
    reports_[step.node] = {sent->view, sent->certificate ? sent->certificate->bid.view : 0};
  } else if (const auto* proposal = std::get_if<Proposal>(&message)) {
    on_proposal(step, *proposal);
  } else if (std::holds_alternative<FetchRequest>(message) && received<NewView>(step) != nullptr) {
    reached_.add(new_view_fetch);
  }
}

void DirectSituations::on_proposal(const Step& step, const Proposal& proposal) {
  const View view = proposal.block->view;
  if (view > evidence_.view_of(step.node)) reached_.add(proposed_before_entering);
  if (view == 1 + (proposal.embedded ? proposal.embedded->view : 0)) return;
  if (std::holds_alternative<inputs::Timeout>(step.input)) reached_.add(leader_waited);
  if (received<NewView>(step) != nullptr) reached_.add(leader_heard_all);
}

// A proposal that was only too early or too late does not count.
void DirectSituations::on_locked(const Step& step) {
  const auto* proposal = received<Proposal>(step);
  const KnownBlock* known =
      proposal == nullptr ? nullptr : evidence_.find(proposal->block->digest());
  const Report& report = reports_[step.node];
  if (known != nullptr && known->block->view == report.view + 1 &&
      known->certified < report.certified) {
    reached_.add(refused_by_lock);
  }
}

}  // namespace bbca::check
