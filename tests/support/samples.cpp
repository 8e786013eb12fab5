#include "support/samples.hpp"

Sample::Rows Sample::rows(hunch::Merge merge, bool both_ways) const {
  Rows found(count);
  const auto add = [&](Vertex from, Vertex to, double weight) {
    const auto [place, fresh] = found[from].try_emplace(to, weight);
    if (fresh || !weighted) return;
    if (merge == hunch::Merge::sum) place->second += weight;
    if (merge == hunch::Merge::widest) place->second = std::max(place->second, weight);
    if (merge == hunch::Merge::lightest) place->second = std::min(place->second, weight);
  };
  for (const Edge& edge : edges) {
    add(edge.source, edge.target, weighted ? edge.weight : 1);
    if ((!directed || both_ways) && edge.source != edge.target)
      add(edge.target, edge.source, weighted ? edge.weight : 1);
  }
  return found;
}

Sample random_sample(unsigned seed, Vertex most) {
  std::mt19937 random(seed);
  const auto below = [&](std::size_t limit) { return static_cast<Vertex>(random() % limit); };
  Sample sample{most < 100 ? 1 + below(most) : most, seed % 2 == 0, seed % 3 != 0};
  const auto weight = [&] {
    return below(8) == 0 ? 0 : (1 + below(60)) * (seed % 3 == 1 ? 1 : 0.125);
  };
  const auto any = [&] {
    return below(3) == 0 ? below(1 + (sample.count / 16)) : below(sample.count);
  };
  const std::size_t edges =
      sample.count * std::size_t{std::array{1U, 2U, 3U, 8U, 0U}[most < 100 ? seed % 5 : seed % 4]};
  for (std::size_t index = 0; index < edges; ++index) {
    const Vertex source = any();
    const Vertex target = below(4) == 0 ? (source + 1) % sample.count : any();
    if (source % 7 == 5 || target % 7 == 5) continue;
    sample.edges.push_back({source, target, weight()});
    if (source % 7 == 4 && source + 1 < sample.count)
      sample.edges.push_back({source + 1, target, weight()});
    if (target % 7 == 4 && target + 1 < sample.count)
      sample.edges.push_back({source, target + 1, weight()});
  }
  return sample;
}

Sample path_sample(Vertex count, bool directed) {
  Sample sample{count, directed};
  for (Vertex vertex = 1; vertex < count; ++vertex) sample.edges.push_back({vertex - 1, vertex});
  return sample;
}

Sample sample_of(const Graph& graph) {
  Sample sample{graph.vertex_count(), graph.directed(), graph.weighted()};
  for (Vertex source = 0; source < sample.count; ++source) {
    graph.out().for_each_edge(source, [&](Vertex target, double weight) {
      if (graph.directed() || source <= target) sample.edges.push_back({source, target, weight});
    });
  }
  return sample;
}

Sample::Rows rows_of(const hunch::Adjacency& edges) {
  Sample::Rows rows(edges.vertex_count());
  for (Vertex source = 0; source < rows.size(); ++source) {
    edges.for_each_edge(source,
                        [&](Vertex target, double weight) { rows[source][target] = weight; });
  }
  return rows;
}

Sample::Rows reversed(const Sample::Rows& rows) {
  Sample::Rows back(rows.size());
  for (Vertex source = 0; source < rows.size(); ++source) {
    for (const auto& [target, weight] : rows[source]) back[target][source] = weight;
  }
  return back;
}
