// Each method against the same solver without it, a line of JSON for each case.
// Usage: method_study run|stream KERNEL GRAPH.hunch REPEAT SEED SOLVER/METHOD...
#include <cstdio>
#include <map>
#include <string>

#include "hunch/kernels/betweenness.hpp"
#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/color.hpp"
#include "hunch/kernels/communities.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/labelprop.hpp"
#include "hunch/kernels/mst.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "hunch/kernels/scc.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"
#include "hunch/kernels/wcc.hpp"
#include "method_study/runs.hpp"
#include "method_study/streams.hpp"
#include "open_graph.hpp"

const hunch::detail::Catalogue& method_study::catalogue() {
  static const hunch::detail::Catalogue all = hunch::detail::all_methods();
  return all;
}

int main(int count, char** arguments) {
  using method_study::measure_runs;
  using method_study::measure_streams;
  const std::map<std::string, void (*)(const hunch::Graph&, const method_study::Settings&)> studies{
      {"run pagerank", measure_runs<hunch::PageRank>},
      {"run hits", measure_runs<hunch::Hits>},
      {"run bp", measure_runs<hunch::BeliefPropagation>},
      {"run labelprop", measure_runs<hunch::LabelPropagation>},
      {"run sssp", measure_runs<hunch::ShortestPaths>},
      {"run sswp", measure_runs<hunch::WidestPaths>},
      {"run wcc", measure_runs<hunch::Components>},
      {"run color", measure_runs<hunch::Coloring>},
      {"run communities", measure_runs<hunch::Communities>},
      {"run scc", measure_runs<hunch::StrongComponents>},
      {"run mst", measure_runs<hunch::SpanningForest>},
      {"run betweenness", measure_runs<hunch::Betweenness>},
      {"stream hits", measure_streams<hunch::Hits>},
      {"stream bp", measure_streams<hunch::BeliefPropagation>},
      {"stream weak-bp", measure_streams<hunch::BeliefPropagation, true>},
      {"stream labelprop", measure_streams<hunch::LabelPropagation>}};
  const auto found =
      count < 7 ? studies.end() : studies.find(std::string(arguments[1]) + " " + arguments[2]);
  if (found == studies.end()) {
    std::fputs("usage: method_study run|stream KERNEL GRAPH.hunch REPEAT SEED SOLVER/METHOD...\n",
               stderr);
    return 2;
  }
  method_study::Settings settings{std::stoul(arguments[4]), std::stoul(arguments[5]), {}};
  for (int at = 6; at < count; ++at) settings.cases.emplace_back(arguments[at]);
  found->second(open_graph(arguments[3]), settings);
}
