#include "hunch/kernels/hits.hpp"

#include "descriptor.hpp"

namespace hunch::driver {

const Described<Hits> hits(
    {.name = "hits",
     .summary = "Hubs and authorities",
     .error = "the L1 change that one more round would make",
     .example = "web.txt --top 10",
     .options = {options::top}},
    [](Job& job, const Request&) { return Hits{job.weighted()}; },
    [](HubsAndAuthorities& answer, const Job&, Shown& shown) {
      shown.arrays = {{"values", answer.values}, {"hubs", answer.hubs}};
      shown.table.columns = {{"authority", answer.values}, {"hub", answer.hubs}};
    });

}  // namespace hunch::driver
