// A graph like the web's, on which the lossy methods have something to find, and plain answers on
// it.
#pragma once

#include <numeric>
#include <random>
#include <vector>

#include "hunch/kernels/labelprop.hpp"
#include "support/references.hpp"

// Each page copies the links of an earlier one in its third of the graph: all of them, or most.
inline Sample web_sample(Vertex count = 1500) {
  std::mt19937 random(5);
  std::vector<std::vector<Vertex>> links(count);
  Sample sample{count};
  for (Vertex page = 0; page < count; ++page) {
    const auto fellow = [&](Vertex below) {
      return static_cast<Vertex>((random() % (below / 3) * 3) +
                                 (random() % 25 == 0 ? 0 : page % 3));
    };
    links[page] = page < 30 ? std::vector<Vertex>(3 + (page % 8)) : links[fellow(page)];
    const bool is_mirror = page >= 30 && random() % 2 == 0;
    for (Vertex& target : links[page]) {
      if (page < 30 || (!is_mirror && random() % 3 == 0)) target = fellow(30 + (page / 2));
      sample.edges.push_back({page, target});
    }
    if (page % 5 == 0) sample.edges.push_back({fellow(30 + (page / 2)), page});
  }
  return sample;
}

inline hunch::LabelPropagation web_labels(Vertex count) {
  hunch::LabelPropagation kernel{std::vector(count, hunch::no_label), 0.9};
  for (Vertex page = 0; page < count; page += 10) kernel.labels[page] = page % 3;
  return kernel;
}

inline std::vector<double> plain_authorities(const Sample::Rows& rows) {
  std::pair<std::vector<double>, std::vector<double>> scores{{}, std::vector(rows.size(), 1.0)};
  for (int round = 0; round < 60; ++round) scores = reference::hits_round(rows, scores.second);
  return scores.first;
}

// The share of the true top thirty that is found.
inline double top_kept(const std::vector<double>& found, const std::vector<double>& truth) {
  const auto top_of = [](const std::vector<double>& scores) {
    std::vector<Vertex> order(scores.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](Vertex vertex) { return std::pair(-scores[vertex], vertex); });
    order.resize(30);
    return order;
  };
  const double boundary = truth[top_of(truth).back()] * (1 - 1e-9);
  return static_cast<double>(std::ranges::count_if(
             top_of(found), [&](Vertex vertex) { return truth[vertex] >= boundary; })) /
         30;
}

inline double share_of(hunch::EdgeIndex part, hunch::EdgeIndex whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}
