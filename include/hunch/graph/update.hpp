// Changes to a graph's edges.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hunch/core/types.hpp"

namespace hunch {

struct Update {
  enum class Kind : std::uint8_t {
    /// An edge that exists takes the weight, if one is given, and is otherwise left as it is.
    insert,
    /// Of an edge that does not exist: ignored.
    remove,
    /// Likewise.
    reweigh,
  };

  Kind kind = Kind::insert;
  /// An insertion with a vertex beyond the graph's last adds the vertices up to it.
  Vertex source = 0;
  Vertex target = 0;
  /// A new edge without one weighs 1.
  std::optional<double> weight{};
};

/// Its updates take effect in their order, and all together or not at all.
struct Batch {
  std::vector<Update> updates{};
  /// Adds a vertex for each, first.
  std::vector<std::string> new_names{};
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
