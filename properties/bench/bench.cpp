// The speed and memory figures of properties/README.md, each beside its target.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <set>
#include <stdexcept>

#include "campaign/campaign.hpp"
#include "oracles/judge.hpp"

namespace bbca::check {
namespace {

using Clock = std::chrono::steady_clock;

void report(benchmark::State& state, bool met, const std::string& figure, const char* target) {
  state.SetLabel(fmt::format("{} (target: {}, {})", figure, target, met ? "met" : "MISSED"));
}

void require(bool condition, const char* what) {
  if (!condition) throw std::logic_error(what);
}

CampaignResult campaign(Protocol protocol, std::uint64_t cases, std::uint32_t jobs = 1) {
  const Shape shape{.protocol = protocol, .nodes = 4, .signatures = Signatures::ideal};
  CampaignResult result = run_campaign({.shape = shape, .seed = 1, .cases = cases, .jobs = jobs});
  require(!result.finding, "a property was violated");
  return result;
}

Scenario fault_free_chain(std::uint32_t nodes, std::uint32_t views) {
  return {.protocol = Protocol::chain, .nodes = nodes, .after_gst = AfterGst{.views = views + 1}};
}

void run_chain(const Scenario& scenario, const ProcessFactory& nodes = {}) {
  const Verdict verdict = judge(scenario, nodes);
  require(!verdict.violation && verdict.views >= scenario.after_gst->views, "the chain stalled");
}

struct Cost {
  double seconds = 0;  // Of CPU.
  double mebibytes = 0;
};

// In a child process, so that each has a peak of its own.
Cost cost_of(const std::function<void()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    work();
    _exit(0);
  }
  int status = 1;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  require(status == 0, "the measured process failed");
  const auto seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  };
  return {seconds(usage.ru_utime) + seconds(usage.ru_stime),
          static_cast<double>(usage.ru_maxrss) / 1024};
}

void cases_a_second(benchmark::State& state, Protocol protocol, std::uint64_t cases,
                    double target) {
  for (auto _ : state) {
    const CampaignResult result = campaign(protocol, cases);
    const double rate = static_cast<double>(cases) / result.seconds;

    report(state, rate >= target, fmt::format("{:.0f} cases/s", rate),
           fmt::format("{}", target).c_str());
  }
}

void two_jobs(benchmark::State& state) {
  for (auto _ : state) {
    const CampaignResult one = campaign(Protocol::chain, 6'000, 1);
    const CampaignResult two = campaign(Protocol::chain, 6'000, 2);
    require(one.tally == two.tally, "the result depends on the number of jobs");
    const double speedup = one.seconds / two.seconds;
    report(state, speedup >= 1.7, fmt::format("{:.2f} times one job", speedup), "1.7");
  }
}

// Ed25519 itself, under a node's memory of signatures.
class Meter final : public Signer, public Verifier {
 public:
  Meter(Identity inner, Clock::duration& spent) : inner_(std::move(inner)), spent_(spent) {}

  Signature sign(ByteView content) const override {
    const auto start = Clock::now();
    const Signature signature = inner_.signer()->sign(content);
    spent_ += Clock::now() - start;
    seen_.insert(signature);
    return signature;
  }

  bool verify(const PublicKey& key, ByteView content, const Signature& signature) const override {
    const auto start = Clock::now();
    const bool good = inner_.committee().verifier()->verify(key, content, signature);
    spent_ += Clock::now() - start;
    require(seen_.insert(signature).second, "a node verified a signature that it knew");
    return good;
  }

 private:
  Identity inner_;
  Clock::duration& spent_;
  mutable std::set<Signature> seen_;
};

// Times a node as a host would run it: decoding, the step itself, and encoding.
class TimedProcess final : public Process {
 public:
  TimedProcess(std::unique_ptr<Process> inner, Clock::duration& spent)
      : inner_(std::move(inner)), spent_(spent) {}

  Effects step(Ticks now, const Input& input) override {
    const auto* receive = std::get_if<inputs::Receive>(&input);
    const Bytes arrived = receive == nullptr ? Bytes() : encode(*receive->message);
    const auto start = Clock::now();
    benchmark::DoNotOptimize(decode(arrived));
    Effects effects = inner_->step(now, input);
    for (const Effect& effect : effects) {
      if (const auto* send = std::get_if<Send>(&effect))
        benchmark::DoNotOptimize(encode(send->message));
    }
    spent_ += Clock::now() - start;
    return effects;
  }

 private:
  std::unique_ptr<Process> inner_;
  Clock::duration& spent_;
};

void ed25519_overhead(benchmark::State& state) {
  Scenario scenario = fault_free_chain(4, 500);
  scenario.signatures = Signatures::ed25519;
  const Committee plain = ed25519::committee(keys_for(scenario.signatures, 4).committee.keys());
  for (auto _ : state) {
    Clock::duration signatures{};
    Clock::duration nodes{};
    run_chain(scenario, [&](const Scenario&, NodeId node) {
      const auto meter = std::make_shared<const Meter>(
          Identity(plain, node, ed25519::signer(test_secret(node))), signatures);
      const Identity identity = verifying_once({Committee(plain.keys(), meter), node, meter});
      return std::make_unique<TimedProcess>(reference_process(scenario, identity), nodes);
    });
    const double ratio = std::chrono::duration<double>(nodes) / signatures;
    report(state, ratio <= 1.25, fmt::format("{:.2f} times the signatures alone", ratio), "1.25");
  }
}

// The short run is repeated, so that both are timed over as many views. Each takes its best of five
// rounds, since the long run does not fit the cache and so feels whatever else the machine does.
void ten_times_the_views(benchmark::State& state) {
  const auto cost = [](std::uint32_t views, int runs) {
    Cost mean;
    for (int run = 0; run < runs; ++run) {
      const Cost each = cost_of([=] { run_chain(fault_free_chain(4, views)); });
      mean = {mean.seconds + each.seconds / runs, mean.mebibytes + each.mebibytes / runs};
    }
    return mean;
  };
  for (auto _ : state) {
    const double idle = cost(1, 1).mebibytes;
    Cost small = cost(1'000, 10);
    Cost large = cost(10'000, 1);
    for (int round = 1; round < 5; ++round) {
      small.seconds = std::min(small.seconds, cost(1'000, 10).seconds);
      large.seconds = std::min(large.seconds, cost(10'000, 1).seconds);
    }
    const double time = large.seconds / small.seconds;
    const double memory = (large.mebibytes - idle) / (small.mebibytes - idle);
    report(state, time <= 12 && memory <= 12,
           fmt::format("{:.1f} times the time, {:.1f} times the memory", time, memory), "12");
  }
}

void campaign_memory(benchmark::State& state) {
  for (auto _ : state) {
    const double few = cost_of([] { campaign(Protocol::chain, 1'000); }).mebibytes;
    const double many = cost_of([] { campaign(Protocol::chain, 10'000); }).mebibytes;
    report(state, many <= few + 1,
           fmt::format("{:.1f} MiB for 1,000 cases, {:.1f} MiB for 10,000", few, many),
           "within 1 MiB");
  }
}

void hundred_nodes(benchmark::State& state) {
  for (auto _ : state) {
    const double peak = cost_of([] { run_chain(fault_free_chain(100, 20)); }).mebibytes;
    report(state, peak <= 1024, fmt::format("{:.0f} MiB for 20 views", peak), "1024");
  }
}

void once(benchmark::internal::Benchmark* bench) {
  bench->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);
}

// Memory comes first, while this process is small: a child starts with its parent's heap.
BENCHMARK(ten_times_the_views)->Apply(once);
BENCHMARK(campaign_memory)->Apply(once);
BENCHMARK(hundred_nodes)->Apply(once);
BENCHMARK_CAPTURE(cases_a_second, broadcast, Protocol::broadcast, 100'000, 20'000)->Apply(once);
BENCHMARK_CAPTURE(cases_a_second, chain, Protocol::chain, 5'000, 1'000)->Apply(once);
BENCHMARK(two_jobs)->Apply(once);
BENCHMARK(ed25519_overhead)->Apply(once);

}  // namespace
}  // namespace bbca::check
