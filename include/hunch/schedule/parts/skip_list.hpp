// A lock-free skip list of tasks (Fraser, 2004; Lotan and Shavit, 2000). A node is claimed by a
// flag, marked at each level, and unlinked by whoever passes. Nodes are freed only with the list,
// so a reader never meets a dangling one, and memory follows the tasks ever pushed.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <memory_resource>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/schedule/parts/claiming_queue.hpp"

namespace hunch::detail {

class SkipListQueue : public ClaimingQueue {
 public:
  HUNCH_LAZY explicit SkipListQueue(const QueueContext& context)
      : ClaimingQueue(context), locals_(context.workers), head_(make_node(0, {}, levels)) {}

  void push(std::size_t worker, std::span<const Task> tasks) final {
    for (const Task& task : tasks) {
      const auto height = 1 + static_cast<std::size_t>(
                                  std::countr_zero(random(worker).next() | (1ULL << (levels - 1))));
      insert(make_node(worker, task, height));
    }
  }

  void claim(std::size_t worker, std::vector<Task>& tasks) final {
    Node* const node = std::exchange(locals_[worker].seen, nullptr);
    if (node == nullptr) return;
    if (node->claimed.exchange(true)) return count_failure(worker);
    tasks.push_back(node->task);
    for (std::size_t level = node->height; level-- > 0;) node->next[level].fetch_or(1);
    Path path;
    find(node, path);
  }

 protected:
  static constexpr std::size_t levels = 24;

  struct Node {
    Task task;
    /// Breaks ties, so that no two keys are equal.
    std::uint64_t serial;
    std::size_t height;
    /// The low bit marks this node as on its way out.
    std::atomic<std::uintptr_t>* next;
    std::atomic<bool> claimed{false};
  };

  Node* head() const { return head_; }
  static Node* after(const Node* node, std::size_t level) {
    return pointer(node->next[level].load());
  }

  /// Makes the first unclaimed node from `node` on the one that claim() tries.
  void aim(std::size_t worker, Node* node) {
    while (node != nullptr && (node == head_ || node->claimed.load())) node = after(node, 0);
    locals_[worker].seen = node;
  }

 private:
  struct Path {
    std::array<Node*, levels> before{};
    std::array<Node*, levels> behind{};
  };
  struct alignas(2 * cache_line) Local {
    std::pmr::monotonic_buffer_resource memory;
    std::uint64_t made = 0;
    Node* seen = nullptr;
  };

  static Node* pointer(std::uintptr_t link) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the mark shares a word with the pointer
    return reinterpret_cast<Node*>(link & ~std::uintptr_t{1});
  }
  static std::uintptr_t link_to(const Node* node) { return reinterpret_cast<std::uintptr_t>(node); }
  static bool precedes(const Node* left, const Node* right) {
    return left->task.priority < right->task.priority ||
           (left->task.priority == right->task.priority && left->serial < right->serial);
  }

  HUNCH_LAZY Node* make_node(std::size_t worker, Task task, std::size_t height) {
    using Links = std::atomic<std::uintptr_t>;
    Local& local = locals_[worker];
    void* const place =
        local.memory.allocate(sizeof(Node) + (height * sizeof(Links)), alignof(Node));
    auto* const next = reinterpret_cast<Links*>(static_cast<char*>(place) + sizeof(Node));
    std::uninitialized_value_construct_n(next, height);
    for (std::size_t top = top_.load();
         top < height && height < levels && !top_.compare_exchange_weak(top, height);) {
    }
    return new (place) Node{task, (local.made++ * locals_.size()) + worker, height, next};
  }

  // False if a neighbour changed on the way.
  HUNCH_LAZY bool try_find(const Node* key, Path& path) {
    Node* before = head_;
    for (std::size_t level = std::max(top_.load(), key->height); level-- > 0;) {
      Node* node = after(before, level);
      while (node != nullptr) {
        const std::uintptr_t next = node->next[level].load();
        if ((next & 1) != 0) {
          std::uintptr_t expected = link_to(node);
          if (!before->next[level].compare_exchange_strong(expected, next - 1)) return false;
        } else if (precedes(node, key)) {
          before = node;
        } else {
          break;
        }
        node = pointer(next);
      }
      path.before[level] = before;
      path.behind[level] = node;
    }
    return true;
  }

  HUNCH_LAZY void find(const Node* key, Path& path) {
    while (!try_find(key, path)) {
    }
  }

  HUNCH_LAZY void insert(Node* node) {
    Path path;
    find(node, path);
    for (std::size_t level = 0; level < node->height;) {
      std::uintptr_t own = node->next[level].load();
      std::uintptr_t behind = link_to(path.behind[level]);
      if ((own & 1) != 0 || !node->next[level].compare_exchange_strong(own, behind))
        return;  // already claimed
      if (path.before[level]->next[level].compare_exchange_strong(behind, link_to(node))) {
        ++level;
      } else {
        find(node, path);
      }
    }
  }

  std::vector<Local> locals_;
  std::atomic<std::size_t> top_{1};
  Node* head_;
};

}  // namespace hunch::detail
