// One concurrent skip list, from which every worker takes the very first task: no wasted work from
// the order, and every worker contends for one node.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <memory>
#include <string_view>

#include "hunch/core/lazy.hpp"
#include "hunch/schedule/parts/skip_list.hpp"

namespace hunch {
namespace detail {

HUNCH_LAZY class StrictList final : public SkipListQueue {
 public:
  using SkipListQueue::SkipListQueue;

  void look(std::size_t worker) override { aim(worker, head()); }
};

}  // namespace detail

struct StrictQueue {
  static constexpr std::string_view name = "strict";
  static constexpr bool suits(Traits traits) { return traits.has_priority; }

  HUNCH_LAZY static std::unique_ptr<TaskQueue> start(const QueueContext& context) {
    return std::make_unique<detail::StrictList<>>(context);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
