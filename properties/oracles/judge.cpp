#include "oracles/judge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "oracles/bbca_oracle.hpp"
#include "oracles/chain_situations.hpp"
#include "oracles/direct_situations.hpp"
#include "oracles/liveness_oracle.hpp"
#include "oracles/log_oracle.hpp"
#include "oracles/skip_oracle.hpp"
#include "simulator/simulator.hpp"

namespace bbca::check {
namespace {

struct ChainOracles {
  ChainOracles(const Evidence& evidence, Verdict& verdict)
      : log(evidence, verdict),
        liveness(evidence, log, verdict),
        skips(evidence, verdict),
        situations(evidence, log, verdict),
        direct(evidence, verdict) {}
  LogOracle log;
  LivenessOracle liveness;
  SkipOracle skips;
  ChainSituations situations;
  DirectSituations direct;
};

class Judge final : public Observer {
 public:
  Judge(const Evidence& evidence, Verdict& verdict) : verdict_(verdict), bbca_(evidence, verdict) {
    if (evidence.scenario().is_chain()) chain_.emplace(evidence, verdict);
  }

  void on_step(const Step& step) override {
    verdict_.steps = step.number;
    if (std::holds_alternative<inputs::Receive>(step.input)) ++verdict_.deliveries;
    bbca_.on_step(step);
    if (!chain_) return;
    chain_->log.on_step(step);
    chain_->liveness.on_step(step);
    chain_->skips.on_step(step);
    chain_->situations.on_step(step);
    chain_->direct.on_step(step);
  }

  void on_crash(const Step& step, const std::string& cause) override {
    verdict_.steps = step.number;
    verdict_.violate(Property::no_crash, fmt::format("n{} failed: {}", step.node, cause));
  }

  void on_tick(Ticks now) override {
    if (chain_) chain_->liveness.on_tick(now);
  }
  void on_quiet() override { bbca_.on_quiet(); }
  bool wants_more_time() const override { return chain_ && chain_->liveness.wants_more_time(); }
  bool has_seen_enough() const override { return verdict_.violation.has_value(); }

  void finish() {
    if (chain_) chain_->situations.finish();
  }

 private:
  Verdict& verdict_;
  BbcaOracle bbca_;
  std::optional<ChainOracles> chain_;
};

}  // namespace

SetOf<Situation> situations_of(Protocol protocol) {
  using enum Situation;
  SetOf<Situation> set;
  for (std::size_t i = 0; i < set.size(); ++i) {
    set[i] = i < index_of(all_probed_after_completion) ||
             (i >= index_of(justified_by_complete)) == traits(protocol).is_chain;
  }
  if (traits(protocol).new_view == NewViewForm::direct) {  // It has no noadopt blocks.
    set &= ~SetOf<Situation>{justified_by_noadopts, adopt_and_noadopt_quorum};
  } else {
    for (std::size_t i = index_of(leader_heard_all); i < set.size(); ++i) set.reset(i);
  }
  return set;
}

Verdict judge(const Scenario& scenario, const ProcessFactory& correct, Observer* also) {
  Verdict verdict;
  verdict.judged = scenario.properties;
  verdict.judged.add(Property::no_crash);  // A crash ends the run, so it cannot pass.
  verdict.judged &= properties_of(scenario.protocol);
  verdict.premise_held.add(Property::no_crash);
  if (scenario.signatures == Signatures::ed25519) verdict.reached.add(Situation::real_signatures);
  if (std::ranges::any_of(scenario.faulty,
                          [](const auto& node) { return node.copies.size() > 1; })) {
    verdict.reached.add(Situation::twins);
  }

  Evidence evidence(scenario);
  Judge oracles(evidence, verdict);
  std::vector<Observer*> observers{&oracles};
  if (also != nullptr) observers.push_back(also);
  simulate(evidence, observers, correct);
  oracles.finish();
  verdict.views = evidence.frontier();
  verdict.premise_held &= verdict.judged;
  verdict.reached &= situations_of(scenario.protocol);
  return verdict;
}

}  // namespace bbca::check
