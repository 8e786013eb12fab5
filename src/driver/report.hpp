// What a command found, in a form that no longer depends on the kernel, and its two renderings.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "hunch/core/metrics.hpp"
#include "hunch/dynamic/dynamic_graph.hpp"
#include "hunch/tune/comparison.hpp"
#include "json.hpp"

namespace cli {

struct GraphFacts {
  std::uint64_t vertices = 0;
  hunch::EdgeIndex edges = 0;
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
  hunch::Accuracy accuracy;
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
  hunch::Stats stats{};
  hunch::Guarantee guarantee{};
  bool converged = true;
  double load_seconds = 0;
  /// The kernel's own findings, such as the number of components.
  std::vector<hunch::Measure> findings{};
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
  hunch::BatchReport updates{};
  double update_seconds = 0;
  /// Of the first answer, on the graph before any batch.
  double initial_seconds = 0;
  double drift = 0;
};

/// The guarantee, in words.
std::string promise(const std::string& kernel, const hunch::Guarantee& guarantee);
GraphFacts facts_of(const hunch::Graph& graph);
std::string describe(const GraphFacts& graph);
std::string note_lines(const std::vector<std::string>& notes);
std::string duration(double seconds);
Json to_json(const GraphFacts& graph);

Json to_json(const std::string& kernel, const Report& report);
std::string summary(const std::string& kernel, const Report& report, bool explain);
std::string query_line(const std::string& kernel, const Report& report, const Query& query,
                       bool json);

std::string comparison_table(const std::vector<hunch::Comparison>& rows, hunch::EdgeIndex arcs);
std::string comparison_plot(const std::string& title, const std::vector<hunch::Comparison>& rows);

}  // namespace cli
