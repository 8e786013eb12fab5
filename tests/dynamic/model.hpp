// Seeded updates, with the graph that they should lead to.
#pragma once

#include <tuple>

#include "hunch/graph/update.hpp"
#include "support/samples.hpp"

using UpdateKind = hunch::Update::Kind;

// The same updates, applied to a plain map.
struct Model {
  Sample shape;
  std::map<std::pair<Vertex, Vertex>, double> edges;
  std::mt19937 random;

  Model(unsigned seed, Vertex most) : Model(random_sample(seed, most).graph(), seed) {}
  Model(const Graph& graph, unsigned seed) : shape(sample_of(graph)), random(seed) {
    for (const Edge& edge : shape.edges) edges[{edge.source, edge.target}] = edge.weight;
  }

  hunch::Batch step(std::size_t size) {
    hunch::Batch batch;
    for (std::size_t index = 0; index < size; ++index) {
      hunch::Update update{static_cast<UpdateKind>(random() % 3),
                           static_cast<Vertex>(random() % (shape.count + 1)),
                           static_cast<Vertex>(random() % shape.count)};
      if (random() % 2 == 0 && !edges.empty()) {
        const auto near = edges.lower_bound({update.source, update.target});
        std::tie(update.source, update.target) =
            (near == edges.end() ? edges.begin() : near)->first;
      }
      if (update.kind == UpdateKind::reweigh || random() % 2 == 0)
        update.weight =
            shape.weighted ? static_cast<double>(random() % 9) / (1 + (shape.count % 2)) : 1;
      apply(update);
      batch.updates.push_back(update);
    }
    return batch;
  }

  void apply(const hunch::Update& update) {
    std::pair key(update.source, update.target);
    if (!shape.directed && key.first > key.second) std::swap(key.first, key.second);
    if (update.kind == UpdateKind::remove) edges.erase(key);
    if (update.kind == UpdateKind::insert) edges.try_emplace(key, 1);
    if (update.kind == UpdateKind::insert)
      shape.count = std::max({shape.count, key.first + 1, key.second + 1});
    if (update.weight && edges.contains(key)) edges[key] = *update.weight;
  }

  Sample now() const {
    Sample sample{shape.count, shape.directed, shape.weighted};
    for (const auto& [ends, weight] : edges)
      sample.edges.push_back({ends.first, ends.second, weight});
    return sample;
  }
};
