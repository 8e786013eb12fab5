// Reads batches of updates from a file or a pipe: "+ u v [w]" and "- u v" lines (also a, d, and u
// for a new weight), edges to insert, or "u v time" events with an optional sliding window.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hunch/core/lazy.hpp"
#include "hunch/graph/graph.hpp"
#include "hunch/graph/update.hpp"
#include "hunch/io/options.hpp"
#include "hunch/io/update_source.hpp"

#ifndef HUNCH_DECLARATIONS_ONLY
#include "hunch/io/formats/update_table.hpp"
#endif

namespace hunch {

class UpdateReader {
 public:
  /// Names are those of `graph`; any other in an insertion is a new vertex.
#ifndef HUNCH_COMPILED
  HUNCH_LAZY
#endif
  UpdateReader(const std::filesystem::path& path, const Graph& graph,
               const UpdateOptions& options = {});

  /// Nothing at the end. A bad line throws InputError, and none of its batch is returned.
  std::optional<Batch> next() { return source_->next(); }
  /// What the reader has ignored or assumed so far, a phrase each.
  const std::vector<std::string>& notes() const { return source_->notes(); }

 private:
  std::unique_ptr<detail::UpdateSource> source_;
};

#ifndef HUNCH_DECLARATIONS_ONLY

#ifndef HUNCH_COMPILED
template <class>
#endif
UpdateReader::UpdateReader(const std::filesystem::path& path, const Graph& graph,
                           const UpdateOptions& options)
    : source_(new detail::UpdateTable<>(path.string(), graph, options)) {
}

#endif

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
