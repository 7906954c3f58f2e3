// A running program that is spoken to in lines. No call waits past its deadline or holds more than
// a line in memory.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bbca::check {

// What a program did wrong, in words that follow "the program": "hangs: ...".
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Crash : public Failure {
 public:
  using Failure::Failure;
};

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int number() const { return number_; }
  bool is_open() const { return number_ >= 0; }

 private:
  int number_;
};

class Child {
 public:
  // Throws CannotRun if the program is missing.
  Child(const std::vector<std::string>& command, std::chrono::seconds timeout);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();  // Returns when the program and all that it started are gone.

  // Starts the timeout, within which the whole answer must be read. Each throws Failure.
  void ask(const std::string& line);
  std::string next_line();

  // The end of it so far. `linger` first gives a program that has failed a moment to explain.
  const std::string& standard_error() const { return errors_read_; }
  void linger();

 private:
  using Clock = std::chrono::steady_clock;

  bool is_overdue() const { return Clock::now() - *asked_ > timeout_; }
  void transfer(std::chrono::milliseconds wait);
  void write_input();
  void read_errors();
  void stop();
  [[noreturn]] void report_end();

  std::chrono::seconds timeout_;
  std::optional<Clock::time_point> asked_;
  bool had_last_look_ = false;
  pid_t keeper_ = 0;
  Descriptor socket_;  // To the keeper.
  Descriptor input_;
  Descriptor output_;
  Descriptor errors_;
  std::string unwritten_;
  std::string output_read_;
  std::size_t output_taken_ = 0;
  std::string errors_read_;
};

}  // namespace bbca::check
