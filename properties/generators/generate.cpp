// All use of RapidCheck.
#include "generators/generate.hpp"

#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <exception>
#include <memory>
#include <utility>

#include "generators/draw.hpp"
#include "generators/shrink.hpp"

namespace bbca::check {
namespace {

// `resume_at` is the edit that made this scenario. Shrinking goes on from there, and comes round to
// the earlier edits last, since they have just failed.
struct Candidate {
  std::shared_ptr<const Scenario> scenario;
  std::size_t resume_at = 0;
};

void showValue(const Candidate&, std::ostream& out) { out << "a scenario"; }

rc::Seq<Candidate> smaller(const Candidate& candidate) {
  const auto edits =
      std::make_shared<const std::vector<Edit>>(simplifications(*candidate.scenario));
  return rc::seq::map(rc::seq::range<std::size_t>(0, edits->size()), [=](std::size_t tried) {
    const std::size_t index = (candidate.resume_at + tried) % edits->size();
    auto scenario = std::make_shared<Scenario>(*candidate.scenario);
    (*edits)[index](*scenario);
    return Candidate{std::move(scenario), index};
  });
}

// One generator for the whole scenario: a Gen for each field would cost more than running it.
rc::Gen<Candidate> scenarios(const Shape& shape) {
  return [shape](const rc::Random& random, int /*size*/) {
    Dice dice([source = random]() mutable { return source.next(); });
    return rc::shrinkable::shrinkRecur(
        Candidate{std::make_shared<const Scenario>(draw_scenario(dice, shape))}, &smaller);
  };
}

// Losing the clock is worth a longer run, since later edits can then cut single messages.
bool improves(const Finding& best, const Scenario& scenario, const Violation& violation) {
  return violation.property == best.violation.property &&
         (violation.step <= best.violation.step ||
          (best.scenario.after_gst && !scenario.after_gst));
}

}  // namespace

std::optional<Finding> search(const Shape& shape, std::uint64_t seed, std::uint32_t cases,
                              const Trial& trial, std::uint64_t shrink_budget) {
  const rc::Gen<Candidate> generator = scenarios(shape);
  std::optional<Finding> finding;
  std::exception_ptr error;
  rc::detail::TestParams params;
  params.seed = seed;
  params.maxSuccess = static_cast<int>(cases);
  params.disableShrinking = shrink_budget == 0;

  const auto holds = [&] {
    if (error || (finding && shrink_budget == 0)) return true;
    const Candidate candidate = *generator;
    if (finding) --shrink_budget;
    std::optional<Violation> violation;
    try {
      violation = trial(*candidate.scenario).violation;
    } catch (...) {  // RapidCheck would take it for a counterexample.
      error = std::current_exception();
    }
    if (!violation || (finding && !improves(*finding, *candidate.scenario, *violation)))
      return true;
    finding = {*candidate.scenario, *violation};
    return false;
  };
  rc::detail::TestListenerAdapter silent;
  // Without this last argument RapidCheck would read RC_PARAMS, and print what it found.
  const std::unordered_map<std::string, rc::detail::Reproduce> nothing_to_reproduce;
  const auto result = rc::detail::checkTestable(holds, rc::detail::TestMetadata(), params, silent,
                                                nothing_to_reproduce);
  if (error) std::rethrow_exception(error);
  if (!finding && !result.is<rc::detail::SuccessResult>()) {
    throw std::logic_error("RapidCheck could not generate the scenarios");
  }
  return finding;
}

}  // namespace bbca::check
