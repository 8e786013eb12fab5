// The program's dealings with its terminal: a progress line, and signals.
#pragma once

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace hunch::driver {

/// Shows what is going on, on standard error, if that is a terminal and the work takes a while.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  bool is_shown() const { return ticker_.joinable(); }
  /// An empty text takes the line off.
  void set(std::string text);

 private:
  void tick();

  std::mutex mutex_;
  std::condition_variable woken_;
  std::string text_;
  bool drawn_ = false;
  bool closing_ = false;
  std::thread ticker_;
};

/// From here on, a signal that ends the program removes these files first. Call it only once.
void remove_on_signal(std::vector<std::string> paths);

/// From here on, the first Ctrl-C sets the flag and the second ends the program.
const std::atomic<bool>& catch_interrupt(int signal_number = SIGINT);

/// Throws OutputError if the text cannot be written.
void print(std::string_view text, bool to_standard_error = false);

/// 0 if work() returns, 2 for bad usage, and else 1. The error goes to standard error if `speaks`.
int exit_status_of(const std::function<void()>& work, const std::string& if_out_of_memory,
                   bool speaks = true);

}  // namespace hunch::driver
