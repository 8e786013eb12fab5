#include "hunch/kernels/ppr.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<PersonalRanks> ppr(
    {.name = "ppr",
     .summary = "Personalised PageRank from many sources: the best K for each",
     .error = "the L1 distance of each source's ranks to the true ones",
     .example = "clicks.csv --from users.txt --top 20 --error 1e-4 -o best.tsv",
     .options = {{"--from", Type::listed, "FILE", "The sources, one on each line"},
                 {"--sources", Type::vertices, "V,...", "In place of --from"},
                 {"--top", Type::count, "K", "List the best K for each source (default 10)", {}, 1},
                 options::damping}},
    [](Job& job, const Request& asked) {
      const bool needs_sources = asked.command != Command::reduce && job.vertex_count() > 0;
      if (needs_sources && !asked.has("--from") && !asked.has("--sources"))
        throw UsageError("ppr needs its sources, as --from FILE or --sources V,...");
      return PersonalRanks{job.listed_vertices("--from", "--sources"),
                           asked.count("--top").value_or(PersonalRanks{}.top),
                           *asked.number("--damping"), job.weighted()};
    },
    [](BestForSources& answer, const Job& job, Shown& shown) {
      shown.findings = {{"sources", static_cast<double>(answer.bounds.size())},
                        {"rows", static_cast<double>(answer.best.size())}};
      shown.edge_array(answer.best);
      shown.array("bounds", answer.bounds);
      shown.edge_columns(answer.best, "score");
      shown.table.columns[0].name = "source";
      shown.table.columns[1].name = "vertex";
      // With no file to hold the rows, the summary shows the first source's.
      if (job.request().output.empty() && !job.request().returns_values && !answer.bounds.empty())
        shown.top_edges.emplace(answer.of(0).begin(), answer.of(0).end());
    });

}  // namespace hunch::driver
