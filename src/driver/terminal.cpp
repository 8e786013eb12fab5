#include "terminal.hpp"

#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <utility>

#include "hunch/io/bytes/source.hpp"

namespace hunch::driver {
namespace {

std::atomic<bool> interrupted{false};
// Set before the handler is, and never freed: a signal may come while the program exits.
const std::vector<std::string>* unfinished_files = nullptr;

extern "C" void on_fatal_signal(int signal_number) {
  if (unfinished_files != nullptr) {
    for (const std::string& path : *unfinished_files) unlink(path.c_str());
  }
  static_cast<void>(std::signal(signal_number, SIG_DFL));
  static_cast<void>(std::raise(signal_number));
}

extern "C" void on_interrupt(int signal_number) {
  if (interrupted.exchange(true)) on_fatal_signal(signal_number);
}

void draw(const std::string& text) {
  static_cast<void>(std::fputs(("\r\033[K" + text).c_str(), stderr));
}

}  // namespace

ProgressLine::ProgressLine() {
  if (isatty(STDERR_FILENO) != 0) ticker_ = std::thread([this] { tick(); });
}

ProgressLine::~ProgressLine() {
  if (!is_shown()) return;
  set("");
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  woken_.notify_one();
  ticker_.join();
}

void ProgressLine::set(std::string text) {
  const std::scoped_lock lock(mutex_);
  text_ = std::move(text);
  if (text_.empty() && std::exchange(drawn_, false)) draw("");
}

void ProgressLine::tick() {
  constexpr std::size_t widest = 68;
  std::unique_lock lock(mutex_);
  for (int ticks = 1;
       !woken_.wait_for(lock, std::chrono::milliseconds(250), [&] { return closing_; }); ++ticks) {
    if (ticks < 2 || text_.empty()) continue;
    draw(text_.substr(0, widest) + " (" + std::to_string(ticks / 4) + " s)");
    drawn_ = true;
  }
}

void remove_on_signal(std::vector<std::string> paths) {
  unfinished_files = new std::vector<std::string>(std::move(paths));
  for (const int signal_number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU}) {
    // One that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal_number, on_fatal_signal) == SIG_IGN)
      static_cast<void>(std::signal(signal_number, SIG_IGN));
  }
}

const std::atomic<bool>& catch_interrupt(int signal_number) {
  static_cast<void>(std::signal(signal_number, on_interrupt));
  return interrupted;
}

void print(std::string_view text, bool to_standard_error) {
  std::FILE* const stream = to_standard_error ? stderr : stdout;
  if (std::fwrite(text.data(), 1, text.size(), stream) == text.size() && std::fflush(stream) == 0)
    return;
  throw OutputError("standard output: cannot be written: " + detail::system_message());
}

int exit_status_of(const std::function<void()>& work, const std::string& if_out_of_memory,
                   bool speaks) {
  const auto fail = [speaks](const std::string& message, int status) {
    const std::string line = "hunch: " + detail::printable(message) + "\n";
    if (speaks) static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));
    return status;
  };
  // A closed pipe or a size limit is then an error like any other.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  try {
    work();
    return 0;
  } catch (const UsageError& error) {
    return fail(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; " + if_out_of_memory, 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}

}  // namespace hunch::driver
