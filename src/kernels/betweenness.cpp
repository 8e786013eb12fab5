#include "hunch/kernels/betweenness.hpp"

#include "dispatch.hpp"

std::unique_ptr<cli::Runner> cli::betweenness(Job& job) {
  const Request& request = job.request();
  const auto make = [&] {
    return hunch::Betweenness{.samples = request.samples,
                              .sources = job.sources(),
                              .normalize = request.normalize,
                              .weighted = job.weighted(),
                              .edges = request.edges};
  };
  Presenter<hunch::Betweenness> presenter{number_table<hunch::Centrality>};
  if (request.edges) {
    presenter.table = [](const hunch::Centrality& answer) {
      return edge_table(answer.edges, "score");
    };
    presenter.top_edges = [](const hunch::Centrality& answer, std::size_t k) {
      std::vector<hunch::Edge> best(std::min(k, answer.edges.size()));
      std::ranges::partial_sort_copy(answer.edges, best,
                                     [](const hunch::Edge& left, const hunch::Edge& right) {
                                       return std::tuple(right.weight, left.source, left.target) <
                                              std::tuple(left.weight, right.source, right.target);
                                     });
      return best;
    };
  }
  return dispatch(job, make, presenter);
}
