// Belief propagation's messages. Each arc keeps the message in both directions and updates both
// from the beliefs at its ends, so a vertex reads its own arcs in order, and only beliefs at
// random.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/engine/gather.hpp"

namespace hunch::detail {

struct PairwiseModel {
  std::size_t states = 2;
  /// `states` for each vertex, summing to 1.
  std::vector<double> priors;
  /// Symmetric, with entries from 1e-12 to 1.
  std::vector<double> coupling;
  double damping = 0;
};

class Messages {
 public:
  /// With `beliefs` from an earlier run, the messages start out in step with them.
  Messages(const Graph& graph, const PairwiseModel& model, const double* beliefs, Rounds& rounds)
      : edges_(graph.out()),
        model_(model),
        team_(rounds.team()),
        scratch_(team_),
        messages_(team_.filled(2 * model.states * edges_.arc_count(),
                               1.0 / static_cast<double>(model.states))) {
    if (beliefs == nullptr) return;
    std::vector<double> unused(model.priors.size());
    for (int pass = 0; pass < 4; ++pass) step({.in = edges_}, beliefs, unused.data(), rounds);
  }

  /// One synchronous round; returns the largest change of a belief or a message, in L1.
  double step(const RoundEdges& edges, const double* from, double* to, Rounds& rounds) {
    rounds.count(edges.in.arc_count());
    return team_
        .sum_ranges(edges_.vertex_count(), sweep_grain(edges_),
                    [&](Vertex first, Vertex last, std::size_t worker) {
                      Largest most;
                      for (Vertex vertex = first; vertex < last; ++vertex)
                        most += Largest{update(edges, from, to, vertex, worker)};
                      return most;
                    })
        .value;
  }

  /// `to` may be `from`, while other threads update other vertices.
  double update(const RoundEdges& edges, const double* from, double* to, Vertex vertex,
                std::size_t worker) {
    if (model_.states == 2) {
      std::array<double, rows * 2> work;
      const std::array coupling{model_.coupling[0], model_.coupling[1], model_.coupling[2],
                                model_.coupling[3]};
      return update_with(std::integral_constant<std::size_t, 2>{}, coupling.data(), work.data(),
                         edges, from, to, vertex);
    }
    scratch_[worker].resize(rows * model_.states);
    return update_with(model_.states, model_.coupling.data(), scratch_[worker].data(), edges, from,
                       to, vertex);
  }

  /// Each edge's share of how far the vertex's messages are from saying nothing.
  void influence(Vertex vertex, std::span<float> result) const {
    const std::size_t states = model_.states;
    float total = 0;
    for (std::size_t at = 0; at < result.size(); ++at) {
      const double* const message = &messages_[2 * states * (edges_.offset(vertex) + at)];
      const auto [least, most] = std::minmax_element(message, message + states);
      total += result[at] = static_cast<float>(*most - *least + 1e-9);
    }
    for (float& share : result) share /= total;
  }

 private:
  static constexpr std::size_t rows = 8;
  /// This many messages of at least 1e-12 / states multiply without underflow.
  static constexpr std::size_t longest_product = 16;

  // The message from a vertex with `belief`, which holds the `opposite` message.
  template <std::convertible_to<std::size_t> States>
  [[gnu::always_inline]] static void send(States states, const double* coupling,
                                          const double* belief, const double* opposite,
                                          double* cavity, double* message) {
    if constexpr (std::same_as<States, std::size_t>) {
      for (std::size_t at = 0; at < states; ++at) cavity[at] = belief[at] / opposite[at];
    } else {
      cavity[0] = belief[0] * opposite[1];
      cavity[1] = belief[1] * opposite[0];
    }

    double total = 0;
    for (std::size_t to = 0; to < states; ++to) {
      double sum = 0;
      for (std::size_t at = 0; at < states; ++at) sum += coupling[(to * states) + at] * cavity[at];
      total += message[to] = sum;
    }
    const double scale = 1 / total;
    for (std::size_t to = 0; to < states; ++to) message[to] *= scale;
  }

  template <std::convertible_to<std::size_t> States>
  [[gnu::always_inline]] double update_with(States states, const double* coupling, double* work,
                                            const RoundEdges& edges, const double* from, double* to,
                                            Vertex vertex) {
    const std::size_t width = states;
    const auto [own, other, cavity, fresh, product, logs] = std::array{work,
                                                                       work + width,
                                                                       work + (2 * width),
                                                                       work + (3 * width),
                                                                       work + (5 * width),
                                                                       work + (6 * width)};
    for (std::size_t at = 0; at < states; ++at) {
      own[at] = load(from[(vertex * width) + at]);
      product[at] = 1;
      logs[at] = 0;
    }
    const double damping = model_.damping;
    const Vertex* const ends = edges.in.targets().data();
    const EdgeIndex first = edges.in.offset(vertex);
    const EdgeIndex last = edges.in.offset(vertex + 1);
    const EdgeIndex ahead = last + 16 <= edges.in.arc_count() ? 16 : 0;
    double* const stored = messages_.data() + (2 * width * edges_.offset(vertex));
    double largest = 0;
    bool logged = false;
    for (EdgeIndex arc = first; arc < last; ++arc) {
      prefetch(from + (ends[arc + ahead] * width));
      double* const pair =
          stored + (2 * width * (edges.complete ? arc - first : edges.in_places[arc]));
      prefetch(pair + (2 * width * (edges.complete ? ahead : 0)));
      if (ends[arc] != vertex) {
        for (std::size_t at = 0; at < states; ++at)
          other[at] = load(from[(ends[arc] * width) + at]);
        send(states, coupling, other, pair + width, cavity, fresh);
        send(states, coupling, own, pair, cavity, fresh + width);
        double change = 0;
        for (std::size_t at = 0; at < 2 * states; ++at) {
          const double move = (1 - damping) * (fresh[at] - pair[at]);
          pair[at] += move;
          change += std::abs(move);
        }
        largest = std::max(largest, change / 2);
        for (std::size_t at = 0; at < states; ++at) product[at] *= pair[at];
      }
      if ((arc - first) % longest_product == longest_product - 1)
        logged = fold(states, product, logs) || logged;
    }
    const double* const prior = &model_.priors[vertex * width];
    believe(states, prior, product, logs, logged);
    double change = 0;
    for (std::size_t at = 0; at < states; ++at) {
      change += std::abs(product[at] - own[at]);
      store(to[(vertex * width) + at], product[at]);
    }
    return std::max(largest, change);
  }

  // Keeps a long product in range: scaled while that is enough, else as logarithms.
  template <std::convertible_to<std::size_t> States>
  [[gnu::always_inline]] static bool fold(States states, double* product, double* logs) {
    double least = product[0];
    double most = product[0];
    for (std::size_t at = 1; at < states; ++at) {
      least = std::min(least, product[at]);
      most = std::max(most, product[at]);
    }
    const bool lopsided = least < most * 1e-40;
    for (std::size_t at = 0; at < states; ++at) {
      product[at] /= most;
      if (lopsided) logs[at] += std::log(std::exchange(product[at], 1));
    }
    return lopsided;
  }

  template <std::convertible_to<std::size_t> States>
  [[gnu::always_inline]] static void believe(States states, const double* prior, double* product,
                                             double* logs, bool logged) {
    if (logged) {
      for (std::size_t at = 0; at < states; ++at)
        logs[at] += std::log(product[at]) + std::log(prior[at]);
      const double most = *std::max_element(logs, logs + states);
      for (std::size_t at = 0; at < states; ++at)
        product[at] = logs[at] < most - 600 ? 0 : std::exp(logs[at] - most);
    } else {
      for (std::size_t at = 0; at < states; ++at) product[at] *= prior[at];
    }
    const double scale = 1 / std::accumulate(product, product + states, 0.0);
    for (std::size_t at = 0; at < states; ++at) product[at] *= scale;
  }

  const Adjacency& edges_;
  const PairwiseModel& model_;
  Team team_;
  PerWorker<std::vector<double>> scratch_;
  /// For each arc, the message to its vertex and then the one from it.
  Buffer<double> messages_;
};

}  // namespace hunch::detail
