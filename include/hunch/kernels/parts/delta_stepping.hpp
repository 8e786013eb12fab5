// Delta-stepping (Meyer and Sanders, 2003) with bucket fusion (Zhang et al., 2020): the vertices of
// the lowest bucket of keys are relaxed together, and a worker goes on with its own small refills.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "hunch/engine/scheduled.hpp"
#include "hunch/kernels/parts/edge_relaxer.hpp"

namespace hunch::detail {

inline std::uint64_t bucket_of(double steps) {
  return steps < 0x1p62 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(steps))
                        : std::uint64_t{1} << 62;
}

template <PathRule Rule>
class DeltaStepping {
 public:
  using Key = typename Rule::Key;

  DeltaStepping(const Graph& graph, Key* keys, Rule rule, Rounds& rounds)
      : relaxer_(graph, keys, rule), rounds_(rounds), workers_(team_of(rounds)) {}

  /// Sends `first` on, and all that it improves. True once nothing is left.
  bool run(std::span<const Vertex> first) {
    for (const Vertex vertex : first) workers_[0].far.push_back({vertex, relaxer_.key(vertex)});
    for (;;) {
      const bool has_bucket = find_bucket();
      if (mind_horizon(has_bucket)) continue;
      if (!has_bucket) return true;
      if (!rounds_.next()) return false;
      relax_bucket();
    }
  }

  /// How many times a vertex was taken from a bucket.
  std::uint64_t tasks() const { return tasks_; }

 private:
  static constexpr std::size_t window = 512;
  static constexpr std::size_t fused = 1024;
  static constexpr std::size_t grain = 256;

  using Entry = PathEntry<Key>;
  struct Worker {
    std::vector<std::vector<Entry>> bins = std::vector<std::vector<Entry>>(window);
    /// Beyond the window.
    std::vector<Entry> far;
    std::vector<Entry> offered;
    std::vector<Entry> own;
    alignas(cache_line) std::size_t taken = 0;
    alignas(cache_line) EdgeIndex edges = 0;
    std::uint64_t tasks = 0;
  };

  bool find_bucket() {
    for (;; ++bin_) {
      if (bin_ == window && !move_window()) return false;
      for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
        if (!workers_[worker].bins[bin_].empty()) return true;
      }
    }
  }

  // A heap, so that keys spread over a vast range do not cost a scan for each window.
  bool move_window() {
    const auto later = [](const auto& left, const auto& right) { return left.first > right.first; };
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      for (const Entry entry : workers_[worker].far) {
        if (relaxer_.key(entry.vertex) != entry.key) continue;
        waiting_.emplace_back(relaxer_.rule().bucket(entry.vertex, entry.key), entry);
        std::ranges::push_heap(waiting_, later);
      }
      workers_[worker].far.clear();
    }
    if (waiting_.empty()) return false;
    base_ = waiting_.front().first;
    bin_ = 0;
    while (!waiting_.empty() && waiting_.front().first - base_ < window) {
      workers_[0].bins[waiting_.front().first - base_].push_back(waiting_.front().second);
      std::ranges::pop_heap(waiting_, later);
      waiting_.pop_back();
    }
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
    team_of(rounds_).for_tasks(busy, [&](std::size_t index, std::size_t /*thread*/) {
      Worker& worker = workers_[index];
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
    });
    for (std::size_t index = 0; index < busy; ++index) {
      visited_ += workers_[index].edges;
      rounds_.count(std::exchange(workers_[index].edges, 0));
      tasks_ += std::exchange(workers_[index].tasks, 0);
    }
    rounds_.end(static_cast<double>(size));
  }

  // Little work is done sooner by one thread with plain writes than shared among cores.
  bool is_slight(std::size_t size) const {
    constexpr EdgeIndex enough = 1024;
    if (size > enough / 2) return false;
    EdgeIndex edges = 0;
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      for (const Entry entry : workers_[index].offered)
        edges += relaxer_.out().degree(entry.vertex);
    }
    return edges < enough;
  }

  void fuse(Worker& worker) {
    std::vector<Entry>& bin = worker.bins[bin_];
    // The cap lets the limits be checked now and then.
    for (std::size_t pass = 0;
         pass < 256 && !bin.empty() && bin.size() < fused && worker.edges < 64 * fused; ++pass) {
      worker.own.clear();
      worker.own.swap(bin);
      relax(worker.own, worker);
    }
  }

  void relax(std::span<const Entry> entries, Worker& worker) const {
    worker.tasks += entries.size();
    worker.edges += relaxer_.relax(entries, horizon_, alone_, filer(worker));
  }

  // It holds copies, which an atomic write does not make the compiler load again.
  auto filer(Worker& worker) const {
    return [rule = relaxer_.rule(), base = base_, now = base_ + bin_, bins = worker.bins.data(),
            far = &worker.far](Entry entry) {
      const std::uint64_t bin =
          std::max<std::uint64_t>(rule.bucket(entry.vertex, entry.key), now) - base;
      (bin < window ? bins[bin] : *far).push_back(entry);
    };
  }

  /// Whether it has pulled. The search may not pass its horizon, nor end, before that.
  bool mind_horizon(bool has_bucket) {
    if constexpr (HasHorizon<Rule>) {
      if (has_bucket && !horizon_ && !pulled_) {
        const std::optional<Key> wanted = relaxer_.horizon_at(some_key(), visited_);
        if (wanted && relaxer_.rule().bucket(0, *wanted) > base_ + bin_ + 1) horizon_ = wanted;
      }
      if (!horizon_ || (has_bucket && base_ + bin_ < relaxer_.rule().bucket(0, *horizon_)))
        return false;

      // What is pulled lies about the horizon, and the window moves back there.
      rewind(relaxer_.rule().bucket(0, *horizon_));
      tasks_ += relaxer_.pull(*horizon_, rounds_, [&](Entry entry, std::size_t worker) {
        filer(workers_[worker])(entry);
      });
      horizon_.reset();
      return pulled_ = true;
    } else {
      return false;
    }
  }

  void rewind(std::uint64_t bucket) {
    if (bin_ < window && bucket >= base_) {
      bin_ = bucket - base_;
      return;
    }
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      Worker& worker = workers_[index];
      for (std::vector<Entry>& bin : worker.bins) {
        worker.far.insert(worker.far.end(), bin.begin(), bin.end());
        bin.clear();
      }
    }
    base_ = bucket;
    bin_ = 0;
  }

  Key some_key() const {
    std::size_t worker = 0;
    while (workers_[worker].bins[bin_].empty()) ++worker;
    return workers_[worker].bins[bin_].front().key;
  }

  EdgeRelaxer<Rule> relaxer_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
  std::optional<Key> horizon_;
  bool pulled_ = false;
  EdgeIndex visited_ = 0;
  std::vector<std::pair<std::uint64_t, Entry>> waiting_;
  bool alone_ = false;
  std::uint64_t base_ = 0;
  std::size_t bin_ = window;
  std::uint64_t tasks_ = 0;
};

}  // namespace hunch::detail
