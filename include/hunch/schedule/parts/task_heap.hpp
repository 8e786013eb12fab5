// A serial priority queue that sorts lazily, as quicksort would (Navarro and Paredes' quickheap,
// 2010). Tasks lie in parts between pivots, and only the best part is ever split. All passes are
// sequential, and tasks of equal priority are never sorted.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "hunch/core/hash.hpp"
#include "hunch/core/lazy.hpp"
#include "hunch/engine/task_queue.hpp"

namespace hunch::detail {

class TaskHeap {
 public:
  std::size_t size() const { return size_; }

  /// The least priority. There must be a task.
  HUNCH_LAZY double head() {
    if (front_.empty()) refill();
    return front_.back().priority;
  }

  HUNCH_LAZY void push(Task task) {
    ++size_;
    if (front_.empty() || task.priority > front_.front().priority) {
      const std::size_t part = part_of(task.priority);
      if (part == floors_.size()) open(-infinity);
      parts_[part].push_back(task);
      return;
    }
    insert_sorted(task);
    if (front_.size() > 4 * small) unsort();
  }

  /// Appends the best `count` tasks, best first.
  HUNCH_LAZY void pop(std::size_t count, std::vector<Task>& tasks) {
    for (size_ -= count; count > 0; --count) {
      if (front_.empty()) refill();
      tasks.push_back(front_.back());
      front_.pop_back();
    }
  }

 private:
  static constexpr std::size_t small = 16;

  void open(double floor) {
    floors_.push_back(floor);
    if (parts_.size() < floors_.size()) parts_.emplace_back();
  }

  std::size_t part_of(double priority) const {
    const auto is_above = [priority](double floor) { return priority < floor; };
    // Counting has no branch to mispredict, and there are seldom many parts.
    return static_cast<std::size_t>(
        floors_.size() <= 32
            ? std::count_if(floors_.begin(), floors_.end(), is_above)
            : std::partition_point(floors_.begin(), floors_.end(), is_above) - floors_.begin());
  }

  void insert_sorted(Task task) {
    std::size_t at = front_.size();
    front_.push_back(task);
    for (; at > 0 && front_[at - 1].priority < task.priority; --at) front_[at] = front_[at - 1];
    front_[at] = task;
  }

  void unsort() {
    if (!floors_.empty()) floors_.back() = std::max(floors_.back(), front_.front().priority);
    open(-infinity);
    parts_[floors_.size() - 1].swap(front_);
  }

  HUNCH_LAZY void refill() {
    while (front_.empty()) {
      const std::size_t last = floors_.size() - 1;
      std::vector<Task>& best = parts_[last];
      const bool all_equal = last > 0 && floors_[last] == floors_[last - 1];
      if (best.size() > small && !all_equal) {
        split();
        continue;
      }
      for (; !best.empty() && front_.size() < small; best.pop_back()) insert_sorted(best.back());
      if (best.empty()) floors_.pop_back();
    }
  }

  // Moves what is below a pivot to a new part; if nothing is, what equals it.
  HUNCH_LAZY void split() {
    const std::size_t old = floors_.size() - 1;
    std::array<double, 3> drawn{};
    const auto size = static_cast<double>(parts_[old].size() - 1);
    for (double& priority : drawn)
      priority = parts_[old][static_cast<std::size_t>(random_.unit() * size)].priority;
    const double pivot =
        std::max(std::min(drawn[0], drawn[1]), std::min(std::max(drawn[0], drawn[1]), drawn[2]));
    floors_[old] = pivot;
    open(-infinity);
    move_if(parts_[old], parts_[old + 1], [pivot](double priority) { return priority < pivot; });
    if (!parts_[old + 1].empty()) return;
    floors_.back() = pivot;
    move_if(parts_[old], parts_[old + 1], [pivot](double priority) { return priority == pivot; });
  }

  template <std::predicate<double> Moves>
  static void move_if(std::vector<Task>& from, std::vector<Task>& to, const Moves& moves) {
    // Lomuto's partition, with no branch.
    Task* kept = from.data();
    for (Task& place : from) {
      const Task task = place;
      place = *kept;
      *kept = task;
      kept += static_cast<std::size_t>(!moves(task.priority));
    }
    to.assign(kept, from.data() + from.size());
    from.resize(static_cast<std::size_t>(kept - from.data()));
  }

  /// The best tasks, sorted with the very best last.
  std::vector<Task> front_;
  /// Worst first. No task in a part is below its floor, or above the floor of the part before.
  /// Parts beyond the floors are empty, and kept for their memory.
  std::vector<std::vector<Task>> parts_;
  std::vector<double> floors_;
  std::size_t size_ = 0;
  Random random_{1};
};

}  // namespace hunch::detail
