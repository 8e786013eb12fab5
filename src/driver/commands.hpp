// The kernels that the program has, each compiled in a file of its own.
#pragma once

#include <array>
#include <memory>
#include <string_view>

namespace cli {

class Job;
class Runner;

std::unique_ptr<Runner> pagerank(Job& job);
std::unique_ptr<Runner> hits(Job& job);
std::unique_ptr<Runner> bp(Job& job);
std::unique_ptr<Runner> labelprop(Job& job);
std::unique_ptr<Runner> communities(Job& job);
std::unique_ptr<Runner> bfs(Job& job);
std::unique_ptr<Runner> sssp(Job& job);
std::unique_ptr<Runner> sswp(Job& job);
std::unique_ptr<Runner> astar(Job& job);
std::unique_ptr<Runner> wcc(Job& job);
std::unique_ptr<Runner> scc(Job& job);
std::unique_ptr<Runner> color(Job& job);
std::unique_ptr<Runner> mst(Job& job);
std::unique_ptr<Runner> betweenness(Job& job);
std::unique_ptr<Runner> closeness(Job& job);
std::unique_ptr<Runner> triangles(Job& job);
std::unique_ptr<Runner> clustering(Job& job);
std::unique_ptr<Runner> diameter(Job& job);

struct KernelCommand {
  std::string_view name;
  std::string_view summary;
  /// What --error bounds.
  std::string_view error;
  /// The options of its own, parted by spaces.
  std::string_view inputs;
  std::string_view example;
};

inline constexpr std::array<KernelCommand, 18> kernel_commands{{
    {"pagerank", "PageRank: plain, weighted or personalised", "the L1 distance to the true ranks",
     "--source --teleport --damping --top --precision", "web.txt.gz --error 1e-4 --top 10"},
    {"hits", "Hubs and authorities", "the L1 change that one more round would make", "--top",
     "web.txt --top 10"},
    {"bp", "Loopy belief propagation", "the most that one more round would change a belief",
     "--labels --priors --states --coupling --damping --top",
     "links.txt --labels known.txt -o beliefs.tsv"},
    {"labelprop", "Spread known labels as class scores",
     "the most that one more round would change a vertex's scores", "--labels --damping",
     "links.txt --labels known.txt -o classes.tsv"},
    {"communities", "Communities by the most frequent neighbour label",
     "the share of labels that one more round would change", "", "friends.csv -o communities.csv"},
    {"bfs", "Hops from a source", "nothing: the answer is exact", "--source --sources --cutoff",
     "friends.csv --source alice"},
    {"sssp", "Shortest paths from a source", "each distance is at most 1 + E times the true one",
     "--source --sources --cutoff --predecessors",
     "roads.gr --source 1 --error 0.05 -o distances.tsv"},
    {"sswp", "Widest paths from a source", "each width is at least the true one over 1 + E",
     "--source", "network.wel --source 0"},
    {"astar", "The shortest path between two vertices",
     "the distance is at most 1 + E times the true one", "--source --target",
     "city.map --source 357,94 --target 351,91"},
    {"wcc", "Weakly connected components", "nothing: the answer is exact", "",
     "web.txt.gz -o components.tsv"},
    {"scc", "Strongly connected components", "nothing: the answer is exact", "",
     "web.txt.gz -o components.tsv"},
    {"color", "Greedy colouring, largest degree first", "nothing: the colouring is proper", "",
     "conflicts.txt -o colors.tsv"},
    {"mst", "A minimum spanning forest", "the weight is at most 1 + E times the least", "",
     "roads.gr -o forest.tsv"},
    {"betweenness", "Betweenness centrality, exact or sampled",
     "each normalised score, with --confidence",
     "--samples --sources --normalize --edges --confidence --top",
     "friends.csv --error 0.01 --top 10"},
    {"closeness", "Closeness or harmonic centrality, exact or sampled",
     "each score is within a factor 1 +- E, with --confidence", "--harmonic --confidence --top",
     "friends.csv --error 0.05 --top 10"},
    {"triangles", "The number of triangles, and the transitivity",
     "the count is within a factor 1 +- E, with --confidence", "--confidence",
     "friends.csv --error 0.01"},
    {"clustering", "Local clustering coefficients", "each coefficient, with --confidence",
     "--confidence --top", "friends.csv -o clustering.tsv"},
    {"diameter", "The longest finite distance, with direction ignored",
     "the upper bound is at most 1 + E times the lower", "", "roads.gr --weighted --error 0.05"},
}};

}  // namespace cli
