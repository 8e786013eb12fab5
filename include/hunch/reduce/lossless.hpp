// Input reduction with exact recovery: T1 to T3 again and again, which peels sources, sinks and
// trees and contracts chains. It serves any source, so one reduction can be used for many.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <string_view>

#include "hunch/core/lazy.hpp"
#include "hunch/reduce/parts/eliminator.hpp"

namespace hunch {

struct LosslessReduction {
  static constexpr std::string_view name = "input-reduction:lossless=1";
  static constexpr bool suits(Traits traits) { return traits.recovery != Recovery::none; }

  HUNCH_LAZY static Reduction reduce(const Graph& graph, const ReduceContext& context) {
    return detail::eliminate(graph, context);
  }
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
