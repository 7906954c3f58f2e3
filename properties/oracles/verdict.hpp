// What the oracles conclude about one run.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "scenario/protocol.hpp"

namespace bbca::check {

// What a run can reach. A pass means little unless some runs reach each.
enum class Situation : std::uint8_t {
  real_signatures,
  twins,
  refusal,
  adopt,
  noadopt,
  completion_despite_noadopt,
  noadopts_exclude_completion,
  // The primitive alone.
  all_probed_after_completion,
  equivocating_sender,
  noadopt_then_adopt,
  completion_then_noadopt,
  // The chain alone.
  justified_by_complete,
  justified_by_adopt,
  justified_by_noadopts,
  committed_through_adopt,
  adopt_and_noadopt_quorum,
  two_skipped_views,
  late_completion,
  equivocating_leader,
  equivocating_data_committed,
  fetch,
  eviction,
  catch_up,
  with_data,
  without_data,
  // The simplified chain alone.
  leader_heard_all,
  leader_waited,
  proposed_before_entering,
  refused_by_lock,
  certificate_after_lock,
  new_view_fetch,
};
constexpr auto names(Situation) {
  return std::array{"real-signatures",
                    "twins",
                    "refusal",
                    "adopt",
                    "noadopt",
                    "completion-despite-noadopt",
                    "noadopts-exclude-completion",
                    "all-probed-after-completion",
                    "equivocating-sender",
                    "noadopt-then-adopt",
                    "completion-then-noadopt",
                    "justified-by-complete",
                    "justified-by-adopt",
                    "justified-by-noadopts",
                    "committed-through-adopt",
                    "adopt-and-noadopt-quorum",
                    "two-skipped-views",
                    "late-completion",
                    "equivocating-leader",
                    "equivocating-data-committed",
                    "fetch",
                    "eviction",
                    "catch-up",
                    "with-data",
                    "without-data",
                    "leader-heard-all",
                    "leader-waited",
                    "proposed-before-entering",
                    "refused-by-lock",
                    "certificate-after-lock",
                    "new-view-fetch"};
}

SetOf<Situation> situations_of(Protocol protocol);

struct Violation {
  Property property{};
  std::string cause;
  std::uint64_t step = 0;  // The last step before it was found.
  bool operator==(const Violation&) const = default;
};

struct Verdict {
  SetOf<Property> judged;
  SetOf<Property> premise_held;
  SetOf<Situation> reached;
  std::optional<Violation> violation;  // The first.
  std::uint64_t steps = 0;
  std::uint64_t deliveries = 0;
  View views = 0;

  void violate(Property property, std::string cause) {
    if (!violation && judged.has(property)) violation = {property, std::move(cause), steps};
  }
};

}  // namespace bbca::check
