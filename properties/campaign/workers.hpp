// Child processes that each send back a stream of tallies. RapidCheck keeps its state in plain
// statics, so threads will not do.
#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <vector>

#include "campaign/campaign.hpp"

namespace bbca::check {

class Workers {
 public:
  using Report = std::function<bool(const Tally&)>;  // False once nobody listens.
  using Work = std::function<void(std::uint32_t job, const Report&)>;

  Workers(std::uint32_t jobs, const Work& work);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers() { stop(); }

  // Waits for the job's next tally. Nothing, if it has ended without one, or on an interrupt.
  std::optional<Tally> next(std::size_t job);

 private:
  struct Child {
    pid_t pid;
    int pipe;
  };

  [[noreturn]] void serve(std::uint32_t job, int pipe, const Work& work);
  void stop();

  std::vector<Child> children_;
};

}  // namespace bbca::check
