#include "hunch/kernels/mst.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<SpanningForest> mst(
    {.name = "mst",
     .summary = "A minimum spanning forest",
     .error = "the weight is at most 1 + E times the least",
     .example = "roads.gr -o forest.tsv"},
    [](Job&, const Request&) { return SpanningForest{}; },
    [](SpanningEdges& forest, const Job&, Shown& shown) {
      shown.array("values", {forest.values, Kind::vertices});
      shown.edge_array(forest.edges);
      shown.edge_columns(forest.edges, "weight");
      shown.findings = {{"weight", forest.weight},
                        {"trees", static_cast<double>(forest.values.size() - forest.edges.size())}};
    });

}  // namespace hunch::driver
