// Delta-stepping (Meyer and Sanders, 2003) with bucket fusion (Zhang et al., 2020): the vertices of
// the lowest bucket of keys are relaxed together, and a worker goes on with its own small refills.
#pragma once

#include <algorithm>
#include <array>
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
  double step() const { return weight * std::max(96 / (degree * degree), 4 / degree); }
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
  static constexpr std::size_t grain = 256;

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
    alone_ = workers_.size() == 1 || is_slight(size);
    const std::size_t busy = alone_ ? 1 : workers_.size();
    const std::size_t piece = alone_ ? size : std::clamp<std::size_t>(size / (4 * busy), 1, grain);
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

  // Little work is done sooner by one thread with plain writes than shared among cores.
  bool is_slight(std::size_t size) const {
    constexpr EdgeIndex enough = 4096;
    if (size > enough / 2) return false;
    EdgeIndex edges = 0;
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      for (const Entry entry : workers_[index].offered) edges += out_.degree(entry.vertex);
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

  void relax(std::span<const Entry> entries, Worker& worker) {
    worker.tasks += entries.size();
    out_.with_weights([&](auto weights) { worker.edges += relax_with(entries, weights, worker); });
  }

  // Improvements are noted with no branch and made later, so that the reads of many edges overlap.
  template <WeightArray W>
  EdgeIndex relax_with(std::span<const Entry> entries, const W weights, Worker& worker) const {
    constexpr EdgeIndex piece = 128;
    const Rule rule = rule_;
    const Key* const keys = keys_;
    const Vertex* const ends = out_.targets().data();
    std::array<Entry, 2 * piece> offers;
    std::size_t noted = 0;
    EdgeIndex visited = 0;
    for (std::size_t index = 0; index < entries.size(); ++index) {
      look_ahead(entries.subspan(index), weights);
      const auto [vertex, key] = entries[index];
      if (load(keys[vertex]) != key || !rule.expands(vertex, key)) continue;
      const EdgeIndex last = out_.offset(vertex + 1);
      visited += out_.degree(vertex);
      for (EdgeIndex arc = out_.offset(vertex); arc < last;) {
        const EdgeIndex stop = std::min(last, arc + piece);
        const bool prefetches = distant_;
        for (; arc < stop; ++arc) {
          if (prefetches && arc + 32 < last) prefetch(keys + ends[arc + 32]);
          const Vertex target = ends[arc];
          const auto weight = weights[arc];
          offers[noted] = {target, rule.extend(key, weight)};
          noted += rule.improves(load(keys[target]), key, weight) ? 1 : 0;
        }
        if (noted >= piece) improve({offers.data(), std::exchange(noted, 0)}, worker);
      }
    }
    improve({offers.data(), noted}, worker);
    return visited;
  }

  template <WeightArray W>
  [[gnu::always_inline]] void look_ahead(std::span<const Entry> entries, const W weights) const {
    if (entries.size() > 8) {
      out_.prefetch_offset(entries[8].vertex);
      prefetch(keys_ + entries[8].vertex);
    }
    if (entries.size() <= 4 || load(keys_[entries[4].vertex]) != entries[4].key) return;
    const EdgeIndex first = out_.offset(entries[4].vertex);
    const EdgeIndex last = std::min(first + 64, out_.offset(entries[4].vertex + 1));
    for (EdgeIndex arc = first; arc < last; arc += 16) {
      prefetch(out_.targets().data() + arc);
      if constexpr (std::is_pointer_v<W>) prefetch(weights + arc);
    }
  }

  void improve(std::span<const Entry> offers, Worker& worker) const {
    const Rule rule = rule_;
    for (const Entry offer : offers) {
      Key& key = keys_[offer.vertex];
      if (alone_ ? offer.key >= load(key) : !lower(key, offer.key)) continue;
      if (alone_) store(key, offer.key);
      file(offer, rule, worker);
    }
  }

  [[gnu::always_inline]] void file(Entry entry, const Rule& rule, Worker& worker) const {
    const std::uint64_t bin =
        std::max<std::uint64_t>(rule.bucket(entry.vertex, entry.key), base_ + bin_) - base_;
    (bin < window ? worker.bins[bin] : worker.far).push_back(entry);
  }

  const Adjacency& out_;
  Key* keys_;
  Rule rule_;
  Rounds& rounds_;
  PerWorker<Worker> workers_;
  bool distant_ = out_.vertex_count() * sizeof(Key) > (1U << 22);
  std::vector<std::pair<std::uint64_t, Entry>> waiting_;
  bool alone_ = false;
  std::uint64_t base_ = 0;
  std::size_t bin_ = window;
  std::uint64_t tasks_ = 0;
};

}  // namespace hunch::detail
