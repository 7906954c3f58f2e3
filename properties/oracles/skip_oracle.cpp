#include "oracles/skip_oracle.hpp"

#include <fmt/core.h>

#include "evidence/describe.hpp"

namespace bbca::check {

void SkipOracle::on_step(const Step& step) {
  if (!evidence_.scenario().is_direct()) return;
  for (const Effect& effect : step.effects) {
    const auto* send = std::get_if<Send>(&effect);
    const auto* vote = send == nullptr ? nullptr : std::get_if<Vote>(&send->message);
    if (vote != nullptr) on_vote(*vote);
  }
}

void SkipOracle::on_vote(const Vote& vote) {
  const View view = vote.bid.view;
  const Ballot& ballot = *evidence_.at(view).ballot(vote.value);
  if (evidence_.can_certify(ballot, Certificate::Kind::complete)) {
    completable_.insert(view);
    check(view);
  }
  const auto digest = as_digest(vote.value);
  const KnownBlock* block = digest ? evidence_.find(*digest) : nullptr;
  if (block == nullptr || !evidence_.can_certify(ballot, Certificate::Kind::adopt)) return;
  for (View skipped = block->certified + 1; skipped < view; ++skipped) {
    if (skipped_by_.emplace(skipped, block).second) check(skipped);
  }
}

void SkipOracle::check(View view) {
  const auto skipper = skipped_by_.find(view);
  if (skipper == skipped_by_.end() || !completable_.contains(view)) return;
  verdict_.violate(Property::certificates,
                   fmt::format("certificates can be assembled that complete view {} and that adopt "
                               "{}, which skips it",
                               view, describe(*skipper->second->block)));
}

}  // namespace bbca::check
