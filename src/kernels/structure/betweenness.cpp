#include "hunch/kernels/betweenness.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Betweenness> betweenness(
    {.name = "betweenness",
     .summary = "Betweenness centrality, exact or sampled",
     .error = "each normalised score, with --confidence",
     .example = "friends.csv --error 0.01 --top 10",
     .options = {{"--samples", Type::count, "N", "Take N random sources, and scale", {}, 1},
                 {"--sources", Type::vertices, "V,...", "Take these sources, and scale"},
                 {"--normalize", Type::flag, "", "Divide by the number of pairs"},
                 {"--edges", Type::flag, "", "Score the edges; -o writes 'u v score'"},
                 options::confidence,
                 options::top},
     .claim = "every normalised score within"},
    [](Job& job, const Request& asked) {
      return Betweenness{.samples = asked.count("--samples").value_or(0),
                         .sources = job.vertices("--sources"),
                         .normalize = asked.flag("--normalize"),
                         .weighted = job.weighted(),
                         .edges = asked.flag("--edges")};
    },
    [](Centrality& answer, const Job& job, Shown& shown) {
      shown.array("values", answer.values);
      shown.edge_array(answer.edges);
      if (!job.request().flag("--edges")) return shown.column("value", answer.values);
      shown.edge_columns(answer.edges, "score");
      shown.rank_edges(answer.edges, job.plan().top);
    });

}  // namespace hunch::driver
