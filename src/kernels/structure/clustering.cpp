#include "hunch/kernels/clustering.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Clustering> clustering(
    {.name = "clustering",
     .summary = "Local clustering coefficients",
     .error = "each coefficient, or with --mean their mean; with --confidence",
     .example = "friends.csv -o clustering.tsv",
     .options = {{"--mean", Type::flag, "", "Find only the mean, which a small sample can tell"},
                 options::confidence,
                 options::top},
     .claim = "every coefficient (with --mean, their mean) within"},
    [](Job&, const Request& asked) {
      if (asked.flag("--mean") && asked.has("--top"))
        throw UsageError("--mean finds no coefficient to rank, so it cannot go with --top");
      return Clustering{asked.flag("--mean")};
    },
    [](Coefficients& answer, const Job& job, Shown& shown) {
      shown.array("values", answer.values);
      shown.findings = {{"mean", answer.mean}};
      shown.table.by_vertex = !job.request().flag("--mean");
      if (shown.table.by_vertex) return shown.column("value", answer.values);
      shown.column("mean", std::span(&answer.mean, 1));
    });

}  // namespace hunch::driver
