// Belief propagation's messages. Each arc keeps the message in both directions and updates both
// from the beliefs at its ends, so a vertex reads its own arcs in order, and only beliefs at
// random.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/double_pair.hpp"
#include "hunch/core/lazy.hpp"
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
  HUNCH_LAZY Messages(const Graph& graph, const PairwiseModel& model, const double* beliefs,
                      Rounds& rounds)
      : edges_(graph.out()),
        model_(model),
        team_(team_of(rounds)),
        scratch_(team_),
        changes_(graph.vertex_count()),
        messages_(team_.filled(model.states * edges_.arc_count(),
                               both(1.0 / static_cast<double>(model.states)))) {
    if (beliefs == nullptr) return;
    std::vector<double> unused(model.priors.size());
    for (int pass = 0; pass < 4; ++pass) step({.in = edges_}, beliefs, unused.data(), rounds);
  }

  /// One synchronous round; returns the largest change of a belief or a message, in L1.
  HUNCH_LAZY double step(const RoundEdges& edges, const double* from, double* to, Rounds& rounds) {
    rounds.count(edges.in.arc_count());
    return team_
        .sum_ranges(edges_.vertex_count(), sweep_grain(edges_),
                    [&](Vertex first, Vertex last, std::size_t worker) {
                      Largest most;
                      for (Vertex vertex = first; vertex < last; ++vertex) {
                        const double change = update(edges, from, to, vertex, worker);
                        changes_[vertex] = static_cast<float>(change);
                        most += Largest{change};
                      }
                      return most;
                    })
        .value;
  }

  void start_again(double damping) {
    damping_ = damping;
    std::fill(messages_.begin(), messages_.end(), both(1.0 / static_cast<double>(model_.states)));
  }

  /// What the last round changed at each vertex.
  Buffer<float>& changes() { return changes_; }

  void expect(Vertex vertex) const {
    prefetch(edges_.neighbors(vertex).data());
    prefetch(messages_.data() + (model_.states * edges_.offset(vertex)));
  }

  /// `to` may be `from`, while other threads update other vertices.
  HUNCH_LAZY double update(const RoundEdges& edges, const double* from, double* to, Vertex vertex,
                           std::size_t worker) {
    if (model_.states == 2) return update_few<2>(edges, from, to, vertex);
    if (model_.states == 3) return update_few<3>(edges, from, to, vertex);
    Scratch& scratch = scratch_[worker];
    scratch.numbers.resize(3 * model_.states);
    scratch.pairs.reset(2 * model_.states);
    return update_with(model_.states, model_.coupling.data(), scratch.numbers.data(),
                       scratch.pairs.data(), edges, from, to, vertex);
  }

  /// Each edge's share of how far the vertex's messages are from saying nothing.
  HUNCH_LAZY void influence(Vertex vertex, std::span<float> result) const {
    const std::size_t states = model_.states;
    float total = 0;
    for (std::size_t at = 0; at < result.size(); ++at) {
      double least = 1;
      double most = 0;
      for (const DoublePair pair :
           std::span(&messages_[states * (edges_.offset(vertex) + at)], states)) {
        least = std::min(least, pair[0]);
        most = std::max(most, pair[0]);
      }
      total += result[at] = static_cast<float>(most - least + 1e-9);
    }
    for (float& share : result) share /= total;
  }

 private:
  /// This many messages of at least 1e-12 / states multiply without underflow.
  static constexpr std::size_t longest_product = 16;

  struct Scratch {
    std::vector<double> numbers;
    Buffer<DoublePair> pairs;
  };

  // With the states known at compile time, all the work stays in registers.
  template <std::size_t States>
  double update_few(const RoundEdges& edges, const double* from, double* to, Vertex vertex) {
    std::array<double, 3 * States> numbers;
    std::array<DoublePair, 2 * States> pairs;
    std::array<double, States * States> coupling;
    std::copy_n(model_.coupling.data(), coupling.size(), coupling.data());
    return update_with(std::integral_constant<std::size_t, States>{}, coupling.data(),
                       numbers.data(), pairs.data(), edges, from, to, vertex);
  }

  // Renews an arc's two messages at once, and returns the larger change. `cavity` comes with the
  // beliefs of their senders, each of which holds the opposite message.
  template <std::convertible_to<std::size_t> States>
  [[gnu::always_inline]] static double send(States states, const double* coupling, double step,
                                            DoublePair* cavity, DoublePair* fresh,
                                            DoublePair* messages) {
    if constexpr (std::same_as<States, std::integral_constant<std::size_t, 2>>) {
      cavity[0] = cavity[0] * swapped(messages[1]);
      cavity[1] = cavity[1] * swapped(messages[0]);
    } else {
      for (std::size_t at = 0; at < states; ++at) cavity[at] = cavity[at] / swapped(messages[at]);
    }
    DoublePair total = both(0);
    for (std::size_t to = 0; to < states; ++to) {
      DoublePair sum = both(coupling[to * states]) * cavity[0];
      for (std::size_t at = 1; at < states; ++at)
        sum = sum + (both(coupling[(to * states) + at]) * cavity[at]);
      fresh[to] = sum;
      total = total + sum;
    }
    const DoublePair scale = both(1) / total;
    DoublePair change = both(0);
    for (std::size_t at = 0; at < states; ++at) {
      const DoublePair move = both(step) * ((fresh[at] * scale) - messages[at]);
      messages[at] = messages[at] + move;
      change = change + magnitudes(move);
    }
    return std::max(change[0], change[1]);
  }

  template <std::convertible_to<std::size_t> States>
  [[gnu::always_inline]] double update_with(States states, const double* coupling, double* numbers,
                                            DoublePair* pairs, const RoundEdges& edges,
                                            const double* from, double* to, Vertex vertex) {
    const std::size_t width = states;
    const auto [own, product, logs] = std::array{numbers, numbers + width, numbers + (2 * width)};
    for (std::size_t at = 0; at < states; ++at) {
      own[at] = load(from[(vertex * width) + at]);
      product[at] = 1;
      logs[at] = 0;
    }
    const double damping = damping_;
    const Vertex* const ends = edges.in.targets().data();
    const EdgeIndex first = edges.in.offset(vertex);
    const EdgeIndex last = edges.in.offset(vertex + 1);
    const EdgeIndex ahead = last + 16 <= edges.in.arc_count() ? 16 : 0;
    DoublePair* const stored = messages_.data() + (width * edges_.offset(vertex));
    double largest = 0;
    bool logged = false;
    for (EdgeIndex arc = first; arc < last; ++arc) {
      prefetch(from + (ends[arc + ahead] * width));
      DoublePair* const pair =
          stored + (width * (edges.complete ? arc - first : edges.in_places[arc]));
      prefetch(pair + (width * (edges.complete ? ahead : 0)));
      if (ends[arc] != vertex) {
        for (std::size_t at = 0; at < states; ++at)
          pairs[at] = DoublePair{load(from[(ends[arc] * width) + at]), own[at]};
        largest =
            std::max(largest, send(states, coupling, 1 - damping, pairs, pairs + width, pair));
        for (std::size_t at = 0; at < states; ++at) product[at] *= pair[at][0];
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
  PerWorker<Scratch> scratch_;
  Buffer<float> changes_;
  double damping_ = model_.damping;
  /// For each arc and state, the message to its vertex beside the one from it.
  Buffer<DoublePair> messages_;
};

}  // namespace hunch::detail
