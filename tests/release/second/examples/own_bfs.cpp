// Breadth-first search as a kernel of your own. Its first offer is final, so it gets the engine's
// direction-optimising search.
#include <algorithm>
#include <hunch/graph/generators.hpp>
#include <hunch/run.hpp>
#include <iostream>

struct Hops {
  using Value = unsigned;
  static constexpr hunch::Traits traits{.family = hunch::Family::monotone,
                                        .first_offer_final = true};
  static constexpr bool ignores_ends = true;  // optional: no offer depends on who makes it
  static constexpr unsigned none = ~0U;
  hunch::Vertex source = 0;

  unsigned initial(hunch::Vertex vertex) const { return vertex == source ? 0 : none; }
  static unsigned gather(unsigned hops, const hunch::Edge& /*edge*/) {
    return hops == none ? none : hops + 1;
  }
  static unsigned identity() { return none; }
  static unsigned combine(unsigned left, unsigned right) { return std::min(left, right); }
  static unsigned apply(hunch::Vertex /*vertex*/, unsigned hops, unsigned offer) {
    return std::min(hops, offer);
  }
  // Optional: no other vertex has a value at first, so none is looked at.
  std::span<const hunch::Vertex> start_vertices() const { return {&source, 1}; }
};

int main() {
  auto hops = hunch::run(hunch::grid_graph(10), Hops{.source = 0});
  std::cout << hops.values[99] << ' ' << to_string(hops.guarantee.kind) << '\n';  // 18 exact
}
