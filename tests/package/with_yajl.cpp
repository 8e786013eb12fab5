// A build that has YAJL and no nlohmann/json reads JSON, and says what is wrong with it.
#include <hunch/io/read_graph.hpp>
#include <iostream>
#include <span>

int main(int count, char** paths) {
  for (const char* const path : std::span(paths, static_cast<std::size_t>(count)).subspan(1)) {
    try {
      std::cout << hunch::read_graph(path).edge_count() << " edges\n";
    } catch (const hunch::InputError& error) {
      std::cout << error.what() << '\n';
    }
  }
}
