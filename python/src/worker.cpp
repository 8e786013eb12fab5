#include "worker.hpp"

#include <nanobind/nanobind.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <exception>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

namespace hunch::driver {
namespace {

/// A thread that is kept from call to call, and its OpenMP team with it.
class Worker {
 public:
  Worker() { std::thread(serve, mailbox_).detach(); }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  /// The thread ends once its work is done.
  ~Worker() {
    const std::scoped_lock lock(mailbox_->mutex);
    mailbox_->closed = true;
    mailbox_->changed.notify_one();
  }

  std::future<void> start(std::function<void()> work) {
    std::unique_lock lock(mailbox_->mutex);
    mailbox_->work = std::move(work);
    mailbox_->done = {};
    std::future<void> done = mailbox_->done.get_future();
    lock.unlock();
    mailbox_->changed.notify_one();
    return done;
  }

 private:
  struct Mailbox {
    std::mutex mutex;
    std::condition_variable changed;
    std::function<void()> work;
    std::promise<void> done;
    bool closed = false;
  };

  static void serve(const std::shared_ptr<Mailbox>& mailbox) {
    while (true) {
      std::unique_lock lock(mailbox->mutex);
      mailbox->changed.wait(lock, [&] { return mailbox->closed || mailbox->work; });
      if (!mailbox->work) return;
      std::promise<void> done = std::move(mailbox->done);
      try {
        // What the work holds is let go of before the caller hears that it is done.
        const std::function<void()> work = std::exchange(mailbox->work, nullptr);
        lock.unlock();
        work();
      } catch (...) {
        done.set_exception(std::current_exception());
        continue;
      }
      done.set_value();
    }
  }

  std::shared_ptr<Mailbox> mailbox_ = std::make_shared<Mailbox>();
};

/// The GIL guards it. A forked process has none of its parent's threads, and must not touch their
/// locks, so a list is never freed.
std::vector<std::unique_ptr<Worker>>& idle_workers() {
  static pid_t process = 0;
  static std::vector<std::unique_ptr<Worker>>* workers = nullptr;
  if (const pid_t now = getpid(); std::exchange(process, now) != now)
    workers = new std::vector<std::unique_ptr<Worker>>();
  return *workers;
}

std::unique_ptr<Worker> take_worker() {
  auto& idle = idle_workers();
  if (idle.empty()) return std::make_unique<Worker>();
  std::unique_ptr<Worker> worker = std::move(idle.back());
  idle.pop_back();
  return worker;
}

bool is_done_soon(const std::future<void>& done) {
  std::future_status status{};
  without_gil([&] { status = done.wait_for(std::chrono::milliseconds(100)); });
  return status == std::future_status::ready;
}

/// Once Python is exiting, it unwinds a daemon thread that asks for the GIL. That would free what
/// the work still uses, and Python's objects without the GIL; so the thread waits here for the end.
class StopUnwinding {
 public:
  StopUnwinding() = default;
  StopUnwinding(const StopUnwinding&) = delete;
  StopUnwinding& operator=(const StopUnwinding&) = delete;
  ~StopUnwinding() {
    while (!passed_) std::this_thread::sleep_for(std::chrono::hours(1));
  }
  void pass() { passed_ = true; }

 private:
  bool passed_ = false;
};

}  // namespace

void without_gil(const std::function<void()>& wait) {
  PyThreadState* const state = PyEval_SaveThread();
  wait();
  StopUnwinding guard;
  PyEval_RestoreThread(state);
  guard.pass();
}

void run_on_worker(std::function<void()> work, const Watch& watch) {
  std::unique_ptr<Worker> worker = take_worker();
  std::future<void> done = worker->start(std::move(work));
  std::exception_ptr raised;
  for (bool finished = false; !finished;) {
    finished = is_done_soon(done);
    if (raised) continue;
    try {
      if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
      if (watch.poll) watch.poll();
    } catch (const std::exception&) {
      if (watch.may_abandon) throw;
      if (watch.cancel != nullptr) watch.cancel->store(true);
      raised = std::current_exception();
    }
  }
  idle_workers().push_back(std::move(worker));
  if (raised) std::rethrow_exception(raised);
  done.get();
}

}  // namespace hunch::driver
