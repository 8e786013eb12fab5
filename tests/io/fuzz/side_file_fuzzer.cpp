// Any bytes are labels, weights, priors or updates, or an InputError. The last byte picks which.
#include "fuzz_input.hpp"
#include "hunch/graph/builder.hpp"
#include "hunch/io/update_reader.hpp"
#include "hunch/io/vertex_table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const hunch::Graph graph = hunch::build_graph({{0, 1, 2}, {1, 9, 1}}, {.threads = 1});
  if (size == 0) return 0;
  const unsigned choice = data[size - 1] % 5;
  const std::string path = path_with(data, size - 1);
  try {
    if (choice == 0) hunch::read_labels(path, graph);
    if (choice == 1) hunch::read_weights(path, graph);
    if (choice == 2) hunch::read_priors(path, graph);
    if (choice < 3) return 0;
    hunch::UpdateReader reader(
        path, graph, {.batch = 3, .window = choice == 3 ? std::optional(2.0) : std::nullopt});
    while (reader.next()) {
    }
  } catch (const hunch::InputError&) {
    return 0;
  }
  return 0;
}
