// Delta-stepping (Meyer and Sanders, 2003) with bucket fusion (Zhang et al., 2020): the vertices of
// the lowest bucket of keys are relaxed together, and a worker goes on with its own small refills.
#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/engine/scheduled.hpp"

namespace hunch::detail {

/// A smaller key is a better path.
template <class R>
concept PathRule = LockFree<typename R::Key> && requires(const R& rule, typename R::Key key) {
  { rule.extend(key, 1) } -> std::same_as<typename R::Key>;
  /// Whether a vertex with the first key should take the path through one with the second.
  { rule.improves(key, key, 1) } -> std::same_as<bool>;
  { rule.bucket(Vertex{}, key) } -> std::same_as<std::uint64_t>;
  /// Whether relaxing the vertex is of any use.
  { rule.expands(Vertex{}, key) } -> std::same_as<bool>;
};

/// A weight, and the degree at the end of an edge, that are typical of the graph.
struct EdgeSample {
  double weight = 1;
  double degree = 1;

  explicit EdgeSample(const Adjacency& out) {
    const std::size_t size = std::min<EdgeIndex>(256, out.arc_count());
    std::vector<double> weights;
    for (std::size_t index = 0; index < size; ++index) {
      const EdgeIndex arc = hash(0, index) % out.arc_count();
      if (out.weight(arc) > 0) weights.push_back(out.weight(arc));
      degree += static_cast<double>(out.degree(out.targets()[arc])) / static_cast<double>(size);
    }
    if (weights.empty()) return;
    // The median, as a few huge weights would make one bucket of everything else.
    std::ranges::sort(weights);
    weight = weights[weights.size() / 2];
  }

  /// Wide buckets give a sparse graph enough work for each round, and narrow ones spare a dense
  /// graph from relaxing its hubs twice.
  double step() const { return weight * std::max(256 / (degree * degree), 4 / degree); }
};

inline std::uint64_t bucket_of(double steps) {
  return steps < 0x1p62 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(steps))
                        : std::uint64_t{1} << 62;
}

template <PathRule Rule>
class DeltaStepping {
 public:
  using Key = typename Rule::Key;

  DeltaStepping(const Adjacency& out, Key* keys, Rule rule, Rounds& rounds)
      : out_(out), keys_(keys), rule_(rule), rounds_(rounds), workers_(rounds.team()) {}

  /// Sends `first` on, and all that it improves. True once nothing is left.
  bool run(std::span<const Vertex> first) {
    for (const Vertex vertex : first) workers_[0].far.push_back({vertex, keys_[vertex]});
    while (find_bucket()) {
      if (!rounds_.next()) return false;
      relax_bucket();
    }
    return true;
  }

  /// How many times a vertex was taken from a bucket.
  std::uint64_t tasks() const { return tasks_; }

 private:
  static constexpr std::size_t window = 512;
  static constexpr std::size_t fused = 1024;
  static constexpr std::size_t grain = 64;

  struct Entry {
    Vertex vertex;
    Key key;
  };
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
        if (keys_[entry.vertex] != entry.key) continue;
        waiting_.emplace_back(rule_.bucket(entry.vertex, entry.key), entry);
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
    // Few vertices of low degree are not worth waking the other threads for.
    const bool alone =
        size < 16 && size * out_.arc_count() < 256 * std::uint64_t{out_.vertex_count()};
    const std::size_t busy = alone ? 1 : workers_.size();
    const std::size_t piece = std::clamp<std::size_t>(size / (8 * busy), 1, grain);
    rounds_.team().for_tasks(busy, [&](std::size_t index, std::size_t /*thread*/) {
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
      rounds_.count(std::exchange(workers_[index].edges, 0));
      tasks_ += std::exchange(workers_[index].tasks, 0);
    }
    rounds_.end(static_cast<double>(size));
  }

  void fuse(Worker& worker) {
    std::vector<Entry>& bin = worker.bins[bin_];
    // The cap lets the limits be checked now and then.
    for (std::size_t pass = 0; pass < 256 && !bin.empty() && bin.size() < fused; ++pass) {
      worker.own.clear();
      worker.own.swap(bin);
      relax(worker.own, worker);
    }
  }

  void relax(std::span<const Entry> entries, Worker& worker) {
    worker.tasks += entries.size();
    out_.with_weights([&](auto weights) { worker.edges += relax_with(entries, weights, worker); });
  }

  template <WeightArray W>
  EdgeIndex relax_with(std::span<const Entry> entries, const W weights, Worker& worker) const {
    const Rule rule = rule_;
    Key* const keys = keys_;
    const Vertex* const ends = out_.targets().data();
    EdgeIndex visited = 0;
    for (std::size_t index = 0; index < entries.size(); ++index) {
      if (index + 3 < entries.size()) {
        const EdgeIndex soon = out_.offset(entries[index + 3].vertex);
        prefetch(ends + soon);
        if constexpr (std::is_pointer_v<W>) prefetch(weights + soon);
      }
      const auto [vertex, key] = entries[index];
      if (load(keys[vertex]) != key || !rule.expands(vertex, key)) continue;
      const auto offer = [&, key = key](EdgeIndex arc) {
        const Vertex target = ends[arc];
        const auto weight = weights[arc];
        for (Key seen = load(keys[target]); rule.improves(seen, key, weight);) {
          const Key better = rule.extend(key, weight);
          if (replace(keys[target], seen, better)) return file({target, better}, rule, worker);
        }
      };
      EdgeIndex arc = out_.offset(vertex);
      const EdgeIndex last = out_.offset(vertex + 1);
      visited += last - arc;
      if (distant_ && last - arc > 8) {
        constexpr EdgeIndex ahead = 24;
        for (EdgeIndex soon = arc; soon < std::min(last, arc + ahead); ++soon)
          prefetch(keys + ends[soon]);
        for (; arc + ahead < last; ++arc) {
          prefetch(keys + ends[arc + ahead]);
          offer(arc);
        }
      }
      for (; arc < last; ++arc) offer(arc);
    }
    return visited;
  }

  void file(Entry entry, const Rule& rule, Worker& worker) const {
    const std::uint64_t bin =
        std::max<std::uint64_t>(rule.bucket(entry.vertex, entry.key), base_ + bin_) - base_;
    (bin < window ? worker.bins[bin] : worker.far).push_back(entry);
  }

  const Adjacency& out_;
  Key* keys_;
  Rule rule_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
  bool distant_ = out_.vertex_count() * sizeof(Key) > (1U << 20);
  std::vector<std::pair<std::uint64_t, Entry>> waiting_;
  std::uint64_t base_ = 0;
  std::size_t bin_ = window;
  std::uint64_t tasks_ = 0;
};

}  // namespace hunch::detail
