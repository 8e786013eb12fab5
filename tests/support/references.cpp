#include "support/references.hpp"

#include <cmath>
#include <numeric>
#include <queue>
#include <set>

namespace reference {
namespace {

using Wide = std::vector<long double>;

// Where a surfer at `from` goes if it does not teleport; empty for a dangling vertex.
std::map<Vertex, long double> moves(const Rows& rows, Vertex from, bool weighted) {
  long double total = 0;
  for (const auto& [to, weight] : rows[from]) total += weighted ? weight : 1;
  std::map<Vertex, long double> shares;
  if (total == 0) return shares;
  for (const auto& [to, weight] : rows[from]) shares[to] = (weighted ? weight : 1) / total;
  return shares;
}

Wide solve_dense(std::vector<Wide> matrix, Wide right) {
  for (std::size_t pivot = 0; pivot < right.size(); ++pivot) {
    for (std::size_t row = 0; row < right.size(); ++row) {
      const long double factor = row == pivot ? 0 : matrix[row][pivot] / matrix[pivot][pivot];
      for (std::size_t column = pivot; column < right.size(); ++column)
        matrix[row][column] -= factor * matrix[pivot][column];
      right[row] -= factor * right[pivot];
    }
  }
  for (std::size_t row = 0; row < right.size(); ++row) right[row] /= matrix[row][row];
  return right;
}

std::vector<double> normalised(std::vector<double> values) {
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values)
    value = total > 0 ? value / total : 1.0 / static_cast<double>(values.size());
  return values;
}

// Dijkstra's search, for any rule by which a key only grows.
std::vector<double> least_keys(const Rows& rows, Vertex source, double first, double last,
                               double (*extend)(double, double)) {
  std::vector<double> keys(rows.size(), last);
  std::priority_queue<std::pair<double, Vertex>> open;
  open.emplace(-(keys[source] = first), source);
  while (!open.empty()) {
    const auto [negated, from] = open.top();
    open.pop();
    if (-negated > keys[from]) continue;
    for (const auto& [to, weight] : rows[from]) {
      if (const double key = extend(keys[from], weight); key < keys[to])
        open.emplace(-(keys[to] = key), to);
    }
  }
  return keys;
}

}  // namespace

std::vector<double> pagerank(const Rows& rows, double damping, bool weighted,
                             std::vector<double> teleport) {
  const std::size_t count = rows.size();
  teleport.resize(count, 1);
  const long double total = std::accumulate(teleport.begin(), teleport.end(), 0.0L);
  Wide jump(count);
  std::vector<std::map<Vertex, long double>> steps(count);
  for (Vertex vertex = 0; vertex < count; ++vertex) {
    jump[vertex] = teleport[vertex] / total;
    steps[vertex] = moves(rows, vertex, weighted);
  }
  Wide ranks = jump;
  if (count <= 100) {
    std::vector<Wide> matrix(count, Wide(count));
    for (Vertex from = 0; from < count; ++from) {
      matrix[from][from] += 1;
      ranks[from] *= 1.0L - damping;
      for (const auto& [to, share] : steps[from]) matrix[to][from] -= damping * share;
      for (Vertex to = 0; to < count && steps[from].empty(); ++to)
        matrix[to][from] -= damping * jump[to];
    }
    ranks = solve_dense(matrix, ranks);
  }
  for (int round = 0; count > 100 && std::pow(damping, round) > 1e-14; ++round) {
    Wide next(count);
    long double teleported = 1.0L - damping;
    for (Vertex from = 0; from < count; ++from) {
      if (steps[from].empty()) teleported += damping * ranks[from];
      for (const auto& [to, share] : steps[from]) next[to] += damping * share * ranks[from];
    }
    for (Vertex vertex = 0; vertex < count; ++vertex)
      ranks[vertex] = next[vertex] + (teleported * jump[vertex]);
  }
  return {ranks.begin(), ranks.end()};
}

std::vector<double> distances(const Rows& rows, Vertex source, bool hops) {
  if (hops)
    return least_keys(rows, source, 0, infinity, [](double key, double) { return key + 1; });
  return least_keys(rows, source, 0, infinity,
                    [](double key, double weight) { return key + weight; });
}

std::vector<double> widths(const Rows& rows, Vertex source) {
  auto keys = least_keys(rows, source, -infinity, 0,
                         [](double key, double weight) { return std::max(key, -weight); });
  for (double& key : keys) key = -key;
  return keys;
}

// Kosaraju's two passes.
std::vector<Vertex> components(const Rows& rows) {
  std::vector<Vertex> finished;
  std::vector<bool> seen(rows.size());
  std::vector<std::pair<Vertex, bool>> stack;
  stack.reserve(rows.size());
  for (Vertex root = 0; root < rows.size(); ++root) stack.emplace_back(root, false);
  while (!stack.empty()) {
    const auto [vertex, leaving] = stack.back();
    stack.pop_back();
    if (leaving) finished.push_back(vertex);
    if (seen[vertex]) continue;
    seen[vertex] = true;
    stack.emplace_back(vertex, true);
    for (const auto& [next, weight] : rows[vertex]) stack.emplace_back(next, false);
  }
  const Rows back = reversed(rows);
  std::vector<Vertex> labels(rows.size(), hunch::no_vertex);
  for (std::size_t index = finished.size(); index-- > 0;) {
    if (labels[finished[index]] != hunch::no_vertex) continue;
    std::vector<Vertex> members{finished[index]};
    labels[members[0]] = 0;
    for (std::size_t at = 0; at < members.size(); ++at) {
      for (const auto& [next, weight] : back[members[at]]) {
        if (std::exchange(labels[next], labels[next] == hunch::no_vertex ? 0 : labels[next]) ==
            hunch::no_vertex)
          members.push_back(next);
      }
    }
    const Vertex smallest = std::ranges::min(members);
    for (const Vertex member : members) labels[member] = smallest;
  }
  return labels;
}

// Kruskal's.
double forest_weight(const Sample& sample) {
  std::vector<Edge> edges = sample.edges;
  std::ranges::sort(edges, {}, &Edge::weight);
  std::vector<Vertex> parents(sample.count);
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](Vertex vertex) {
    while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  double weight = 0;
  for (const Edge& edge : edges) {
    const Vertex left = root(edge.source);
    const Vertex right = root(edge.target);
    if (left != right) weight += sample.weighted ? edge.weight : 1;
    parents[left] = right;
  }
  return weight;
}

std::vector<double> betweenness(const Rows& rows) {
  std::vector<double> scores(rows.size());
  for (Vertex source = 0; source < rows.size(); ++source) {
    std::vector<int> depth(rows.size(), -1);
    Wide paths(rows.size());
    Wide share(rows.size());
    std::vector<Vertex> order{source};
    depth[source] = 0;
    paths[source] = 1;
    for (std::size_t at = 0; at < order.size(); ++at) {
      for (const auto& [to, weight] : rows[order[at]]) {
        if (depth[to] < 0) order.push_back(to);
        if (depth[to] < 0) depth[to] = depth[order[at]] + 1;
        if (depth[to] == depth[order[at]] + 1) paths[to] += paths[order[at]];
      }
    }
    for (std::size_t at = order.size(); at-- > 1;) {
      const Vertex from = order[at];
      for (const auto& [to, weight] : rows[from])
        share[from] += depth[to] == depth[from] + 1 ? paths[from] / paths[to] * (1 + share[to]) : 0;
      scores[from] += static_cast<double>(share[from]);
    }
  }
  return scores;
}

std::vector<Vertex> vote(const Sample& sample, const std::vector<Vertex>& labels) {
  std::vector<std::map<Vertex, int>> votes(sample.count);
  const Rows rows = sample.rows();
  for (Vertex from = 0; from < sample.count; ++from) {
    for (const auto& [to, weight] : rows[from]) {
      ++votes[to][labels[from]];
      if (sample.directed) ++votes[from][labels[to]];
    }
  }
  std::vector<Vertex> next = labels;
  for (Vertex vertex = 0; vertex < sample.count; ++vertex) {
    if (!votes[vertex].empty())
      next[vertex] =
          std::ranges::max_element(votes[vertex], {}, &std::pair<const Vertex, int>::second)->first;
  }
  return next;
}

std::pair<std::vector<double>, std::vector<double>> hits_round(const Rows& rows,
                                                               const std::vector<double>& hubs) {
  std::vector<double> authorities(rows.size());
  std::vector<double> next(rows.size());
  for (Vertex from = 0; from < rows.size(); ++from) {
    for (const auto& [to, weight] : rows[from]) authorities[to] += hubs[from];
  }
  for (Vertex from = 0; from < rows.size(); ++from) {
    for (const auto& [to, weight] : rows[from]) next[from] += authorities[to];
  }
  return {normalised(authorities), normalised(next)};
}

std::vector<double> marginals(const Sample& sample, const std::vector<double>& priors,
                              const std::vector<double>& coupling) {
  const std::size_t states = priors.size() / sample.count;
  std::vector<double> sums(priors.size());
  std::vector<std::size_t> state(sample.count);
  double total = 0;
  for (std::size_t carry = 0; carry < sample.count;) {
    double chance = 1;
    for (Vertex vertex = 0; vertex < sample.count; ++vertex)
      chance *= priors[(vertex * states) + state[vertex]];
    for (const Edge& edge : sample.edges)
      chance *= coupling[(state[edge.source] * states) + state[edge.target]];
    for (Vertex vertex = 0; vertex < sample.count; ++vertex)
      sums[(vertex * states) + state[vertex]] += chance;
    total += chance;
    for (carry = 0; carry < sample.count && ++state[carry] == states; ++carry) state[carry] = 0;
  }
  for (double& sum : sums) sum /= total;
  return sums;
}

std::vector<std::uint32_t> cores(const Sample& sample) {
  const Rows rows = sample.rows();
  std::vector<std::vector<Vertex>> others(sample.count);
  for (Vertex from = 0; from < sample.count; ++from) {
    for (const auto& [to, weight] : rows[from]) {
      if (to != from) others[from].push_back(to);
      if (to != from && sample.directed) others[to].push_back(from);
    }
  }
  std::vector<std::uint32_t> found(sample.count);
  std::set<std::pair<std::uint32_t, Vertex>> left;
  for (Vertex vertex = 0; vertex < sample.count; ++vertex)
    left.emplace(found[vertex] = static_cast<std::uint32_t>(others[vertex].size()), vertex);
  while (!left.empty()) {
    const auto [core, vertex] = left.extract(left.begin()).value();
    for (const Vertex other : others[vertex]) {
      if (found[other] > core && left.erase({found[other], other}) > 0)
        left.emplace(--found[other], other);
    }
  }
  return found;
}

// The matrix has no positive entry off its diagonal, so its pivots are all positive just when alpha
// is below the limit.
std::vector<double> katz(const Rows& rows, double alpha) {
  const std::size_t count = rows.size();
  std::vector matrix(count, std::vector<long double>(count + 1));
  for (Vertex from = 0; from < count; ++from) {
    matrix[from][from] += matrix[from][count] = 1;
    for (const auto& [to, weight] : rows[from])
      matrix[to][from] -= static_cast<long double>(alpha) * weight;
  }
  for (std::size_t pivot = 0; pivot < count; ++pivot) {
    if (matrix[pivot][pivot] <= 0) return {};
    for (std::size_t row = 0; row < count; ++row) {
      const long double factor = row == pivot ? 0 : matrix[row][pivot] / matrix[pivot][pivot];
      for (std::size_t column = pivot; column <= count && factor != 0; ++column)
        matrix[row][column] -= factor * matrix[pivot][column];
    }
  }
  std::vector<double> scores(count);
  for (std::size_t at = 0; at < count; ++at)
    scores[at] = static_cast<double>(matrix[at][count] / matrix[at][at]);
  return scores;
}

double spectral_radius(const Rows& rows) {
  double below = 1e-3;
  double above = 1e6;
  if (!katz(rows, 1 / below).empty()) return 0;
  for (int step = 0; step < 58; ++step) {
    const double middle = std::sqrt(below * above);
    (katz(rows, 1 / middle).empty() ? below : above) = middle;
  }
  return below;
}

double l1(const std::vector<double>& left, const std::vector<double>& right) {
  double sum = left.size() == right.size() ? 0 : infinity;
  for (std::size_t at = 0; at < std::min(left.size(), right.size()); ++at)
    sum += std::abs(left[at] - right[at]);
  return sum;
}

}  // namespace reference
