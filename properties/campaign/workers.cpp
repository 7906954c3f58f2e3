#include "campaign/workers.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>
#include <string>
#include <type_traits>

#include "scenario/errors.hpp"

namespace bbca::check {

static_assert(std::is_trivially_copyable_v<Tally> && sizeof(Tally) <= PIPE_BUF,
              "a tally must go through a pipe in one piece");

Workers::Workers(std::uint32_t jobs, const Work& work) {
  for (std::uint32_t job = 0; job < jobs; ++job) {
    std::array<int, 2> ends{};
    const pid_t pid = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
    if (pid < 0) {
      const std::string cause = std::strerror(errno);
      stop();
      throw CannotRun("cannot start a worker process: " + cause);
    }
    close(ends[pid == 0 ? 0 : 1]);
    if (pid == 0) serve(job, ends[1], work);
    children_.push_back({pid, ends[0]});
  }
}

void Workers::serve(std::uint32_t job, int pipe, const Work& work) {
  for (const Child& sibling : children_) close(sibling.pipe);
  stop_on_interrupt();
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  std::signal(SIGPIPE, SIG_IGN);
  try {
    work(job, [pipe](const Tally& tally) { return write(pipe, &tally, sizeof tally) > 0; });
  } catch (...) {
    _exit(1);  // The parent runs the batch again, and meets the same error.
  }
  _exit(0);
}

std::optional<Tally> Workers::next(std::size_t job) {
  // A signal may have come to this process alone, and a slow program's batch can take minutes.
  for (pollfd event{children_[job].pipe, POLLIN}; poll(&event, 1, 100) <= 0;) {
    if (interrupted()) return std::nullopt;
  }
  Tally tally;
  if (read(children_[job].pipe, &tally, sizeof tally) != sizeof tally) return std::nullopt;
  return tally;
}

void Workers::stop() {
  for (const Child& child : children_) {
    close(child.pipe);
    kill(child.pid, SIGTERM);
  }
  for (const Child& child : children_) waitpid(child.pid, nullptr, 0);
  children_.clear();
}

}  // namespace bbca::check
