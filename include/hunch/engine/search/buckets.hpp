// Delta-stepping (Meyer and Sanders, 2003) with bucket fusion (Zhang et al., 2020): the vertices of
// the lowest bucket of priorities are relaxed together, and a worker goes on with its own small
// refills. The buckets narrow when work is done twice, and widen when rounds are nearly empty.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/search/relaxer.hpp"
#include "hunch/engine/search/step_control.hpp"
#include "hunch/engine/search/task_meter.hpp"

namespace hunch::detail {

template <Searches P>
class BucketSearch {
 public:
  BucketSearch(const Relaxer<P>& relaxer, StepControl control, Rounds& rounds)
      : relaxer_(relaxer), control_(control), rounds_(rounds), workers_(team_of(rounds)) {}

  /// Sends `first` on, and all that it improves. True once nothing is left.
  bool run(std::span<const Vertex> first) {
    for (const Vertex vertex : first) workers_[0].later.push_back(relaxer_.entry(vertex));
    counts_.fresh += first.size();
    for (;;) {
      const bool has_bucket = find_bucket();
      if (mind_horizon(has_bucket)) continue;
      if (!has_bucket || !rounds_.next()) {
        TaskMeter::add_tasks(ledger_of(rounds_).stats, counts_.tasks, counts_.fresh);
        return !has_bucket;
      }
      relax_bucket();
      if (control_.is_due()) adapt();
    }
  }

 private:
  /// The buckets that are kept as lists. Later ones wait in a heap.
  static constexpr std::size_t window = 512;
  /// A refill smaller than this is done by its worker at once, which spares a round.
  static constexpr std::size_t fused = 1024;
  /// A worker's round ends after so many refills or arcs, so that the limits are checked.
  static constexpr std::size_t most_refills = 256;
  static constexpr EdgeIndex most_own_arcs = 64 * fused;
  /// The most vertices that a worker takes at a time, so that the others can help.
  static constexpr std::size_t grain = 256;
  /// A bucket with fewer arcs, or on short rows fewer vertices, does not repay waking the threads.
  static constexpr EdgeIndex least_shared_arcs = 1024;
  static constexpr std::size_t least_shared_rows = 40;
  /// Work ahead comes in such small steps that a worker stops soon after the others are done.
  static constexpr std::size_t step_ahead = 48;
  /// Of each batch of improvements, so many tell how often a vertex of this bucket improves again.
  static constexpr std::size_t sampled_improvements = 4;

  using Value = typename P::Value;
  using Entry = SearchEntry<Value>;
  using Waiting = std::pair<double, Entry>;

  struct Worker {
    std::vector<std::vector<Entry>> bins = std::vector<std::vector<Entry>>(window);
    /// Beyond the window.
    std::vector<Entry> later;
    std::vector<Entry> offered;
    std::vector<Entry> own;
    alignas(cache_line) std::size_t taken = 0;
    alignas(cache_line) EdgeIndex edges = 0;
    SearchCounts counts;
  };

  double bucket_end() const { return base_ + (static_cast<double>(bin_ + 1) * control_.step()); }

  /// One that sums can be taken of.
  double finite_priority(Entry entry) const {
    const double priority = relaxer_.priority(entry);
    return priority < 1e300 ? std::max(priority, -1e300) : 1e300;
  }

  bool find_bucket() {
    for (;; ++bin_) {
      if (bin_ == window && !move_window()) return false;
      for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
        if (!workers_[worker].bins[bin_].empty()) return true;
      }
    }
  }

  // A heap, so that priorities spread over a vast range do not cost a scan for each window.
  bool move_window() {
    const auto after = [](const Waiting& left, const Waiting& right) {
      return left.first > right.first;
    };
    const std::size_t heaped = waiting_.size();
    double least = heaped == 0 ? infinity : waiting_.front().first;
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      for (const Entry entry : workers_[worker].later) {
        if (relaxer_.is_current(entry))
          least = std::min(least, waiting_.emplace_back(finite_priority(entry), entry).first);
      }
      workers_[worker].later.clear();
    }
    if (waiting_.empty()) return false;
    base_ = least;
    bin_ = 0;
    const auto place = [&](const Waiting& one) {
      const double bin = (one.first - base_) / control_.step();
      if (bin < window) workers_[0].bins[static_cast<std::size_t>(bin)].push_back(one.second);
      return bin < window;
    };
    auto end = waiting_.begin() + static_cast<std::ptrdiff_t>(heaped);
    for (auto next = end; next != waiting_.end(); ++next) {
      if (place(*next)) continue;
      *end++ = *next;
      std::push_heap(waiting_.begin(), end, after);
    }
    for (; end != waiting_.begin() && place(waiting_.front()); --end)
      std::pop_heap(waiting_.begin(), end, after);
    waiting_.erase(end, waiting_.end());
    return true;
  }

  void relax_bucket() {
    std::size_t size = 0;
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      Worker& worker = workers_[index];
      worker.offered.clear();
      worker.offered.swap(worker.bins[bin_]);
      worker.taken = 0;
      size += worker.offered.size();
    }
    alone_ = workers_.size() == 1 || is_slight(size);
    const std::size_t busy = alone_ ? 1 : workers_.size();
    const std::size_t piece = alone_ ? size : std::clamp<std::size_t>(size / (4 * busy), 1, grain);
    const bool works_ahead = !alone_ && !horizon_ && !HasGoalVertex<P> && bin_ + 1 < window &&
                             has_short_rows(relaxer_.out());
    team_of(rounds_).for_tasks(busy, [&](std::size_t index, std::size_t /*thread*/) {
      Worker& worker = workers_[index];
      if (works_ahead) fetch_add(working_, 1);
      for (std::size_t turn = 0; turn < workers_.size(); ++turn) {
        Worker& owner = workers_[(index + turn) % workers_.size()];
        const std::span<const Entry> offered = owner.offered;
        while (load(owner.taken) < offered.size()) {
          const std::size_t at = fetch_add(owner.taken, piece);
          if (at < offered.size())
            relax(offered.subspan(at, std::min(piece, offered.size() - at)), worker);
        }
        if (turn == 0) fuse(worker);
      }
      fuse(worker);
      if (works_ahead) work_ahead(worker);
    });
    SearchCounts round;
    for (std::size_t index = 0; index < busy; ++index) {
      visited_ += workers_[index].edges;
      rounds_.count(std::exchange(workers_[index].edges, 0));
      round += std::exchange(workers_[index].counts, {});
    }
    counts_ += round;
    control_.note_round(round);
    rounds_.end(static_cast<double>(size));
  }

  // Little work is done sooner by one thread with plain writes than shared among cores.
  bool is_slight(std::size_t size) const {
    if (size > least_shared_arcs / 2) return false;
    // Work ahead makes up for a short round.
    if (!HasGoalVertex<P> && has_short_rows(relaxer_.out())) return size < least_shared_rows;
    EdgeIndex edges = 0;
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      for (const Entry entry : workers_[index].offered)
        edges += relaxer_.out().degree(entry.vertex);
    }
    return edges < least_shared_arcs;
  }

  void fuse(Worker& worker) {
    std::vector<Entry>& bin = worker.bins[bin_];
    for (std::size_t pass = 0;
         pass < most_refills && !bin.empty() && bin.size() < fused && worker.edges < most_own_arcs;
         ++pass) {
      if (control_.is_wasting(worker.counts)) return;
      worker.own.clear();
      worker.own.swap(bin);
      relax(worker.own, worker);
    }
  }

  // On a mesh the workers' fronts lie apart, so one that would wait can go on with its next bucket.
  void work_ahead(Worker& worker) {
    std::vector<Entry>& bin = worker.bins[bin_ + 1];
    fetch_add(working_, -1);
    std::size_t done = 0;
    while (done < bin.size() && load(working_) > 0 && worker.edges < most_own_arcs) {
      const auto next = std::span(bin).subspan(done, std::min(step_ahead, bin.size() - done));
      worker.own.assign(next.begin(), next.end());
      done += next.size();
      relax(worker.own, worker);
    }
    bin.erase(bin.begin(), bin.begin() + static_cast<std::ptrdiff_t>(done));
  }

  void relax(std::span<const Entry> entries, Worker& worker) const {
    const auto relaxed = relaxer_.relax(
        entries, horizon_, alone_, [&](std::span<const Improvement<Value>> improved) {
          const auto file = filer(worker);
          for (const Improvement<Value>& one : improved) file(one.entry);
          const double end = bucket_end();
          for (const Improvement<Value>& one :
               improved.first(std::min(improved.size(), sampled_improvements))) {
            ++worker.counts.sampled;
            worker.counts.repeated +=
                relaxer_.priority({one.entry.vertex, one.before}) < end ? 1 : 0;
          }
        });
    worker.edges += relaxed.edges;
    worker.counts.tasks += entries.size();
    worker.counts.fresh += relaxed.fresh;
  }

  // It holds copies, which a write to a bin does not make the compiler load again.
  auto filer(Worker& worker) const {
    return [&relaxer = relaxer_, base = base_, inverse = 1 / control_.step(),
            now = static_cast<double>(bin_), bins = worker.bins.data(),
            later = &worker.later](Entry entry) {
      const double steps = (relaxer.priority(entry) - base) * inverse;
      const double bin = now > steps ? now : steps;
      (bin < window ? bins[static_cast<int>(bin)] : *later).push_back(entry);
    };
  }

  /// Whether it has pulled. The search may not pass its horizon, nor end, before that.
  bool mind_horizon(bool has_bucket) {
    if (has_bucket && !horizon_ && !pulled_) {
      const double start = bucket_end() - control_.step();
      const std::optional<double> wanted = relaxer_.horizon_at(start, visited_);
      if (wanted && *wanted >= bucket_end() + control_.step()) horizon_ = wanted;
    }
    if (!horizon_ || (has_bucket && bucket_end() <= *horizon_)) return false;
    // What is pulled lies about the horizon, and the search goes back there.
    bin_ = 0;
    counts_ += relaxer_.pull(
        rounds_, [&](Entry entry, std::size_t worker) { filer(workers_[worker])(entry); });
    horizon_.reset();
    return pulled_ = true;
  }

  void adapt() {
    double least = infinity;
    double most = -infinity;
    for (std::size_t index = 0; index < workers_.size() && control_.is_too_wide(); ++index) {
      for (const Entry entry : workers_[index].offered) {
        least = std::min(least, finite_priority(entry));
        most = std::max(most, finite_priority(entry));
      }
    }
    if (!control_.adapt(most - least)) return;
    std::uint64_t moved = 0;
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      Worker& worker = workers_[index];
      for (std::vector<Entry>& bin : worker.bins) {
        worker.later.insert(worker.later.end(), bin.begin(), bin.end());
        bin.clear();
      }
      moved += worker.later.size();
    }
    control_.wait_for(moved);
    bin_ = window;
  }

  const Relaxer<P>& relaxer_;
  StepControl control_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
  std::optional<double> horizon_;
  bool pulled_ = false;
  EdgeIndex visited_ = 0;
  std::vector<Waiting> waiting_;
  bool alone_ = false;
  /// The priority at which the window starts.
  double base_ = 0;
  std::size_t bin_ = window;
  SearchCounts counts_;
  /// The workers that have started on this bucket, and are not done with it.
  alignas(cache_line) int working_ = 0;
};

}  // namespace hunch::detail
