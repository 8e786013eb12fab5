// What a command found, in a form that no longer depends on the kernel, and its two renderings.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/core/metrics.hpp"
#include "hunch/dynamic/dynamic_graph.hpp"
#include "hunch/tune/comparison.hpp"
#include "record.hpp"

namespace hunch::driver {

struct GraphFacts {
  std::uint64_t vertices = 0;
  EdgeIndex edges = 0;
  bool directed = true;
  bool weighted = false;
  /// What was merged, ignored or assumed.
  std::vector<std::string> notes{};
};

struct Ranked {
  std::string name;
  double score;
};

struct Check {
  Accuracy accuracy;
  double accurate_seconds = 0;
};

/// Of a run on several processes.
struct Spread {
  int ranks = 1;
  /// Of the largest rank.
  std::uint64_t peak_bytes = 0;
  std::uint64_t bytes_sent = 0;
};

struct Report {
  GraphFacts graph{};
  Stats stats{};
  Guarantee guarantee{};
  bool converged = true;
  double load_seconds = 0;
  /// The kernel's own findings, such as the number of components.
  std::vector<Measure> findings{};
  std::vector<Ranked> top{};
  std::size_t certain = 0;
  std::optional<Check> check{};
  /// The names along a route.
  std::optional<std::vector<std::string>> path{};
  std::optional<Spread> spread{};
};

/// One query of a stream.
struct Query {
  std::size_t batch = 0;
  BatchReport updates{};
  double update_seconds = 0;
  /// Of the first answer, on the graph before any batch.
  double initial_seconds = 0;
  double drift = 0;
};

inline constexpr const char* unsettled_check =
    "the accurate run did not converge, so the check is against an unsettled answer";
inline constexpr std::string_view trace_header = "round\tedges_visited\tseconds\tmeasure\n";
std::string trace_line(const Progress& now);
std::string progress_text(const std::string& kernel, const Progress& now);

/// The guarantee, in words.
std::string promise(const std::string& kernel, const Guarantee& guarantee);
/// Of a graph on one machine or on the ranks.
template <std::copyable AnyGraph>
GraphFacts facts_of(const AnyGraph& graph) {
  GraphFacts facts{graph.vertex_count(), graph.edge_count(), graph.directed(), graph.weighted(),
                   graph.notes()};
  if (graph.merged_edge_count() > 0)
    facts.notes.push_back("merged " + detail::counted(graph.merged_edge_count(), "repeated edge"));
  return facts;
}
std::string describe(const GraphFacts& graph);
std::string note_lines(const std::vector<std::string>& notes);
std::string duration(double seconds);
Record record_of(const GraphFacts& graph);

Record record_of(const std::string& kernel, const Report& report);
std::string summary(const std::string& kernel, const Report& report, bool explain);
std::string query_line(const std::string& kernel, const Report& report, const Query& query,
                       bool json);

std::string comparison_table(const std::vector<Comparison>& rows, EdgeIndex arcs);
std::string comparison_plot(const std::string& title, const std::vector<Comparison>& rows);

}  // namespace hunch::driver
