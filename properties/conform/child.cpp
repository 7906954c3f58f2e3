#include "conform/child.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <optional>

#include "campaign/campaign.hpp"
#include "conform/keeper.hpp"
#include "conform/lines.hpp"
#include "scenario/text.hpp"

namespace bbca::check {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t errors_kept = 4096;

[[noreturn]] void cannot_start(int error) {
  throw CannotRun(std::string("cannot start a process: ") + std::strerror(error));
}

// Gives `ours` one end, which never blocks, and returns the other.
Descriptor make_pipe(Descriptor& ours, bool we_write) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) cannot_start(errno);
  ours = Descriptor(ends[we_write ? 1 : 0]);
  fcntl(ours.number(), F_SETFL, O_NONBLOCK);
  return Descriptor(ends[we_write ? 0 : 1]);
}

// Appends what is there to read, and closes the descriptor at its end.
void read_some(Descriptor& from, std::string& to) {
  std::array<char, 65536> buffer;
  const ssize_t size = read(from.number(), buffer.data(), buffer.size());
  if (size > 0) {
    to.append(buffer.data(), static_cast<std::size_t>(size));
  } else if (size == 0 || errno != EAGAIN) {
    from = Descriptor();
  }
}

bool becomes_readable(const Descriptor& descriptor, std::chrono::milliseconds wait) {
  pollfd event{descriptor.number(), POLLIN};
  return poll(&event, 1, static_cast<int>(wait.count())) > 0;
}

std::optional<int> receive_number(const Descriptor& socket) {
  int number = 0;
  if (recv(socket.number(), &number, sizeof number, MSG_WAITALL) != sizeof number) return {};
  return number;
}

}  // namespace

Descriptor::~Descriptor() {
  if (is_open()) close(number_);
}

Child::Child(const std::vector<std::string>& command, std::chrono::seconds timeout)
    : timeout_(timeout) {
  std::signal(SIGPIPE, SIG_IGN);
  {
    const Descriptor input = make_pipe(input_, true);
    const Descriptor output = make_pipe(output_, false);
    const Descriptor errors = make_pipe(errors_, false);
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) cannot_start(errno);
    socket_ = Descriptor(ends[0]);
    const Descriptor socket(ends[1]);
    keeper_ = fork();
    if (keeper_ < 0) cannot_start(errno);
    if (keeper_ == 0) {
      keep(command, {input.number(), output.number(), errors.number(), socket.number()});
    }
  }
  // No word from the keeper means that the program has killed it, which shows as a crash.
  if (const int error = receive_number(socket_).value_or(0); error != 0) {
    stop();
    throw CannotRun(fmt::format("the program is missing or cannot be started: {}: {}",
                                printable(command.front()), std::strerror(error)));
  }
}

Child::~Child() { stop(); }

void Child::stop() {
  shutdown(socket_.number(), SHUT_RDWR);
  waitpid(keeper_, nullptr, 0);
}

void Child::ask(const std::string& line) {
  output_read_.erase(0, std::exchange(output_taken_, 0));
  // What comes before the first question counts as its answer, however early it comes.
  if (asked_ && output_.is_open()) read_some(output_, output_read_);
  if (!output_read_.empty()) {
    throw Failure(fmt::format(R"(prints something else: it went on after its last "done": {})",
                              printable(output_read_.substr(0, output_read_.find('\n')))));
  }
  asked_ = Clock::now();
  had_last_look_ = false;
  unwritten_ += line + "\n";
  write_input();
}

std::string Child::next_line() {
  for (std::size_t searched = output_taken_;;) {
    const std::size_t end = output_read_.find('\n', searched);
    if (std::min(end, output_read_.size()) - output_taken_ > max_line_bytes) {
      throw Failure("floods its output: a line is longer than 16 MiB");
    }
    if (end != std::string::npos) {
      const std::size_t start = std::exchange(output_taken_, end + 1);
      return output_read_.substr(start, end - start);
    }
    output_read_.erase(0, std::exchange(output_taken_, 0));
    searched = output_read_.size();
    if (!output_.is_open()) report_end();
    if (interrupted()) throw CannotRun("interrupted");
    // It gets one last look, since it may be bbca that was held up.
    if (is_overdue() && std::exchange(had_last_look_, true)) {
      throw Failure(fmt::format(R"(hangs: no "done" within {} s{})", timeout_.count(),
                                output_read_.empty()
                                    ? ". Does it flush its output?"
                                    : ", and no newline after: " + printable(output_read_)));
    }
    transfer(100ms);
  }
}

void Child::transfer(std::chrono::milliseconds wait) {
  std::array<pollfd, 3> events{{{unwritten_.empty() ? -1 : input_.number(), POLLOUT},
                                {output_.number(), POLLIN},
                                {errors_.number(), POLLIN}}};
  if (poll(events.data(), events.size(), static_cast<int>(wait.count())) <= 0) return;
  if (events[0].revents != 0) write_input();
  if (events[1].revents != 0) read_some(output_, output_read_);
  if (events[2].revents != 0) read_errors();
}

// A program that no longer reads shows as a crash or a hang.
void Child::write_input() {
  const ssize_t size = write(input_.number(), unwritten_.data(), unwritten_.size());
  if (size >= 0) {
    unwritten_.erase(0, static_cast<std::size_t>(size));
  } else if (errno != EAGAIN) {
    unwritten_.clear();
  }
}

void Child::read_errors() {
  read_some(errors_, errors_read_);
  if (errors_read_.size() > errors_kept) errors_read_.erase(0, errors_read_.size() - errors_kept);
}

void Child::linger() {
  for (const auto until = Clock::now() + 200ms; errors_.is_open() && Clock::now() < until;) {
    if (becomes_readable(errors_, 20ms)) read_errors();
  }
}

void Child::report_end() {
  while (!becomes_readable(socket_, 0ms)) {
    if (is_overdue()) throw Failure("hangs: it has closed its standard output");
    transfer(1ms);
  }
  const int status = receive_number(socket_).value_or(SIGKILL);
  if (WIFEXITED(status)) {
    throw Crash(fmt::format("crashes: it exited with status {}", WEXITSTATUS(status)));
  }
  throw Crash(fmt::format("crashes: it was killed by signal {} ({})", WTERMSIG(status),
                          strsignal(WTERMSIG(status))));
}

}  // namespace bbca::check
