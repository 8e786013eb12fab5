// A kernel's answer on a graph that changes: apply a batch, then ask again.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <utility>

#include "hunch/run.hpp"
#include "hunch/tune/queries.hpp"

namespace hunch {

/// A query starts from the answer before only where that cannot change which answer it reaches.
template <Kernel K>
class Stream {
 public:
  using Answer = detail::AnswerOf<K>;

  /// The options hold for every query. KeepCompressed among them keeps its clusters between
  /// queries; a Reduction serves until the graph changes.
  template <detail::Option... Options>
  Stream(const Graph& first, K kernel, const Options&... options)
      : queries_(first, std::move(kernel), detail::settings_of<K>(options...),
                 detail::start_among<detail::AnswerOf<K>>(options...)) {}

  /// Throws InputError for a bad update, and then leaves all as it was.
  BatchReport apply(const Batch& batch) { return queries_.apply(batch); }
  /// The answer on the graph as it is now, with a guarantee about that graph.
  Result<Answer> query() { return queries_.query(); }
  /// The same, but only the values that differ from those at the last call of this. The first call
  /// compares with the first query(), and gives every value if there was none.
  Result<ChangedValues<typename Answer::Value>> changes() { return queries_.changes(); }

  Snapshot snapshot() const { return queries_.snapshot(); }
  /// With the new vertices added to its labels, priors or teleport weights.
  const K& kernel() const& { return queries_.kernel(); }
  K kernel() const&& { return queries_.kernel(); }
  /// With KeepCompressed: the edges changed since the clustering, over those that there were then.
  double drift() const { return queries_.drift(); }
  /// The next query clusters afresh.
  void recluster() { queries_.recluster(); }

 private:
  detail::Queries<K> queries_;
};

}  // namespace hunch

#include "hunch/core/restore_macros.inc"
