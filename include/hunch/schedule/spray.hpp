// The SprayList (Alistarh, Kopinsky, Li and Shavit, 2015): a worker takes a short random walk down
// a shared skip list, and so lands on one of the first few tasks, seldom the same as another
// worker.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <bit>
#include <memory>
#include <string_view>

#include "hunch/core/lazy.hpp"
#include "hunch/schedule/parts/skip_list.hpp"

namespace hunch {
namespace detail {

HUNCH_LAZY class SprayedList final : public SkipListQueue {
 public:
  using SkipListQueue::SkipListQueue;

  void look(std::size_t worker) override {
    // One look in as many as there are workers takes the head, so that none stays behind for long.
    if (random(worker).below(workers()) == 0) return aim(worker, head());
    const auto reach = static_cast<std::size_t>(std::bit_width(workers()));
    Node* node = head();
    for (std::size_t level = std::min(reach, levels); level-- > 0;) {
      for (std::size_t jumps = random(worker).below(reach + 1); jumps > 0; --jumps) {
        if (Node* const next = after(node, level)) node = next;
      }
    }
    aim(worker, node);
  }
};

}  // namespace detail

struct SprayList {
  static constexpr std::string_view name = "spray";
  static constexpr bool suits(Traits traits) { return traits.has_priority; }

  HUNCH_LAZY static std::unique_ptr<TaskQueue> start(const QueueContext& context) {
    return std::make_unique<detail::SprayedList<>>(context);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
