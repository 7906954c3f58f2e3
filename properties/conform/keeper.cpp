#include "conform/keeper.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <optional>

namespace bbca::check {
namespace {

constexpr int socket_to_bbca = 3;

// They become 0 to 3. All others are closed, since they would hold other programs' pipes open.
void keep_only(std::array<int, 4> descriptors) {
  for (int& descriptor : descriptors) descriptor = fcntl(descriptor, F_DUPFD, socket_to_bbca + 1);
  for (int target = 0; const int descriptor : descriptors) dup2(descriptor, target++);
  fcntl(socket_to_bbca, F_SETFD, FD_CLOEXEC);
  closefrom(socket_to_bbca + 1);
}

// In a process group of its own, with no signal blocked or ignored. Returns an errno.
int spawn(std::vector<std::string>& command, pid_t& program) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  sigset_t signals;
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  return posix_spawnp(&program, arguments[0], nullptr, &attributes, arguments.data(), environ);
}

// The program's wait status, or nothing if bbca hangs up first.
std::optional<int> wait_for(pid_t program) {
  sigset_t child_ended;
  sigemptyset(&child_ended);
  sigaddset(&child_ended, SIGCHLD);
  std::array<pollfd, 2> events{{{socket_to_bbca, POLLIN}, {signalfd(-1, &child_ended, 0), POLLIN}}};
  signalfd_siginfo signal{};
  while (poll(events.data(), events.size(), -1) > 0 && events[0].revents == 0 &&
         read(events[1].fd, &signal, sizeof signal) > 0) {
    int status = 0;
    for (pid_t ended = 0; (ended = waitpid(-1, &status, WNOHANG)) > 0;) {
      if (ended == program) return status;
    }
  }
  return std::nullopt;
}

// Returns whether there were any.
bool kill_children() {
  bool killed = false;
  std::error_code no_proc;
  for (const auto& entry : std::filesystem::directory_iterator("/proc", no_proc)) {
    const auto pid = static_cast<pid_t>(std::strtol(entry.path().filename().c_str(), nullptr, 10));
    siginfo_t ignored{};
    const bool is_child = pid > 0 && waitid(P_PID, static_cast<id_t>(pid), &ignored,
                                            WEXITED | WNOHANG | WNOWAIT) == 0;
    if (!is_child || kill(pid, SIGKILL) != 0) continue;
    waitpid(pid, nullptr, 0);
    killed = true;
  }
  return killed;
}

// Those that left the program's group become children of this process as their parents die.
void kill_descendants(pid_t program) {
  kill(-program, SIGKILL);
  while (waitpid(-1, nullptr, WNOHANG) >= 0 && kill_children()) {
  }
}

bool tell(int number) { return write(socket_to_bbca, &number, sizeof number) == sizeof number; }

}  // namespace

void keep(std::vector<std::string> command, std::array<int, 4> descriptors) noexcept {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, nullptr);
  std::signal(SIGCHLD, SIG_DFL);
  setsid();  // Out of reach of what is sent to bbca's process group.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  keep_only(descriptors);

  pid_t program = 0;
  const int error = spawn(command, program);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) close(stream);
  tell(error);
  if (error != 0) _exit(0);
  const std::optional<int> status = wait_for(program);
  kill_descendants(program);
  if (status) tell(*status);
  _exit(0);
}

}  // namespace bbca::check
