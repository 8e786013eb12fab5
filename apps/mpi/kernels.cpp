// Carries out a job with each of the kernels that run on several ranks.
#include <map>

#include "check.hpp"
#include "hunch/distributed/run.hpp"
#include "hunch/tune/comparison.hpp"
#include "shared_job.hpp"

namespace cli::mpi {
namespace {

using hunch::Measure;
using hunch::Vertex;

/// `Shown` has table(answer) and findings(answer), and accuracy(found, truth) for --check.
template <hunch::Kernel K, std::destructible Shown>
void run_and_show(Job& job, const K& kernel, const std::vector<Id>& from, Shown shown) {
  namespace detail = hunch::detail;
  const Request& request = job.request();
  const auto run = [&](const detail::Plan& plan) {
    try {
      return detail::mpi::run_plan(job.graph(), kernel, plan, from);
    } catch (const hunch::InputError& error) {
      // The kernel's complaints about the graph name its file.
      throw hunch::InputError(request.graph, 0, error.what());
    }
  };
  Report report = job.report_of(detail::needs_of(kernel).weighted);
  const auto result = detail::median_run(request.repeat, [&] {
    job.start_run();
    return run(job.plan());
  });
  report.stats = result.stats;
  report.guarantee = result.guarantee;
  report.converged = result.converged;
  report.spread = {.ranks = result.ranks, .bytes_sent = result.bytes_sent};
  report.findings = shown.findings(result);
  for (const hunch::distributed::Ranked& one : result.best)
    report.top.push_back({one.name, one.score});
  report.certain = result.top.certain;
  if (request.check) {
    detail::Plan plan = detail::accurate_plan(job.plan());
    auto truth = detail::median_run(request.repeat, [&] { return run(plan); });
    const double seconds = truth.stats.seconds.run();
    if (!truth.converged) {
      report.stats.notes.emplace_back(
          "the accurate run did not converge, so the check is against an unsettled answer");
    }
    if (detail::traits_of<K>().family == hunch::Family::scores) {
      const double floor = 2 * detail::rounding_floor<double>(request.kernel == "pagerank"
                                                                  ? request.damping.value_or(0.85)
                                                                  : 0);
      plan.error = std::max(floor, std::min(request.error.value_or(1) / 100, 1e-9));
      truth = run(plan);
    }
    report.check = {shown.accuracy(result, truth), seconds};
  }
  if (!request.output.empty()) job.save(shown.table(result));
  job.show(std::move(report));
}

/// write(index, row) adds what follows the vertex's name.
template <std::invocable<std::size_t, Row&> Write>
Table table_of(std::vector<std::string> columns, Write write) {
  columns.insert(columns.begin(), "vertex");
  return {std::move(columns), 0, [write = std::move(write)](std::size_t index, Row& row) {
            write(index, row.vertex(static_cast<Vertex>(index)));
          }};
}

struct ShownScores {
  Job& job;

  static Table table(const hunch::Values<double>& answer) {
    return table_of({"value"}, [&](std::size_t at, Row& row) { row.number(answer.values[at]); });
  }
  static Table table(const hunch::HubsAndAuthorities& answer) {
    return table_of({"authority", "hub"}, [&](std::size_t at, Row& row) {
      row.number(answer.values[at]).number(answer.hubs[at]);
    });
  }
  static std::vector<Measure> findings(const hunch::Values<double>& /*answer*/) { return {}; }

  hunch::Accuracy accuracy(const hunch::Values<double>& found,
                           const hunch::Values<double>& truth) const {
    const double l1 = job.world().sum(hunch::detail::l1_distance(found.values, truth.values));
    const std::size_t k = job.request().top.value_or(0);
    return {l1,
            {{"l1", l1}, {"top_overlap", top_overlap(job.world(), found.values, truth.values, k)}}};
  }
  hunch::Accuracy accuracy(const hunch::HubsAndAuthorities& found,
                           const hunch::HubsAndAuthorities& truth) const {
    using Scores = hunch::Values<double>;
    hunch::Accuracy both = accuracy(Scores{found.values}, Scores{truth.values});
    const hunch::Accuracy hubs = accuracy(Scores{found.hubs}, Scores{truth.hubs});
    both.measures[0].value = both.error += hubs.error;
    both.measures.push_back({"top_hub_overlap", hubs.measures[1].value});
    return both;
  }
};

/// Hops, distances or widths.
template <hunch::Kernel K>
struct ShownPaths {
  using Value = typename K::Answer::Value;
  using Answer = hunch::Values<Value>;

  Job& job;
  Value unreached;

  Table table(const Answer& answer) const {
    return table_of({"value"}, [&answer, none = unreached](std::size_t at, Row& row) {
      const Value value = answer.values[at];
      row.number(std::integral<Value> && value == none ? hunch::infinity : value);
    });
  }
  Table table(const hunch::distributed::Distances& answer) const
    requires std::same_as<Value, double>
  {
    if (!job.request().predecessors || job.graph().vertex_count() == 0)
      return table(static_cast<const Answer&>(answer));
    return table_of(
        {"value", "predecessor"},
        [&answer, names = job.graph().names(answer.predecessors)](std::size_t at, Row& row) {
          row.number(answer.values[at]).word(names[at]);
        });
  }

  std::vector<Measure> findings(const Answer& answer) const {
    double reached = 0;
    double farthest = 0;
    for (const Value value : answer.values) {
      reached += value == unreached ? 0 : 1;
      farthest = std::max<double>(farthest, value == unreached ? 0 : value);
    }
    std::vector<Measure> found{{"reached", job.world().sum(reached)}};
    if (unreached != 0) found.push_back({"farthest", job.world().largest(farthest)});
    return found;
  }

  hunch::Accuracy accuracy(const Answer& found, const Answer& truth) const {
    std::size_t counted = 0;
    for (std::size_t at = 0; at < truth.values.size(); ++at)
      counted += found.values[at] == unreached && truth.values[at] == unreached ? 0 : 1;
    return joined_accuracy(job.world(), K::accuracy({}, {found}, {truth}, 0), counted);
  }
};

struct ShownClasses {
  Job& job;
  const hunch::LabelPropagation& kernel;
  const std::vector<std::string>& names;

  Table table(const hunch::ClassScores& answer) const {
    return table_of({"value"}, [&answer, &classes = names](std::size_t at, Row& row) {
      row.word(answer.values[at] == hunch::no_label ? "none" : classes[answer.values[at]]);
    });
  }
  std::vector<Measure> findings(const hunch::ClassScores& answer) const {
    const auto unreached = static_cast<double>(std::ranges::count(answer.values, hunch::no_label));
    return {{"classes", static_cast<double>(answer.classes)},
            {"unreached", job.world().sum(unreached)},
            {"certain", static_cast<double>(answer.certain)}};
  }
  hunch::Accuracy accuracy(const hunch::ClassScores& found, const hunch::ClassScores& truth) const {
    return joined_accuracy(job.world(), kernel.accuracy({}, found, truth, 0),
                           std::ranges::count(kernel.labels, hunch::no_label));
  }
};

struct ShownComponents {
  Job& job;

  Table table(const hunch::Values<Id>& answer) const {
    std::vector<Id> labels = answer.values;
    std::sort(labels.begin(), labels.end());
    labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
    return table_of(
        {"value"}, [&answer, labels, names = job.graph().names(labels)](std::size_t at, Row& row) {
          row.word(names[std::ranges::lower_bound(labels, answer.values[at]) - labels.begin()]);
        });
  }

  /// A label's members are counted on the rank that its remainder names.
  std::vector<Measure> findings(const hunch::Values<Id>& answer) const {
    using Count = std::array<std::uint64_t, 2>;
    Ranks& world = job.world();
    std::vector<Id> labels = answer.values;
    std::sort(labels.begin(), labels.end());
    hunch::detail::mpi::Mail<Count> mail(world.size());
    for (const Id label : labels) {
      std::vector<Count>& counts = mail[label % world.size()];
      if (counts.empty() || counts.back()[0] != label) counts.push_back({label, 0});
      ++counts.back()[1];
    }
    const auto inbox = deliver(world, mail);
    std::vector<Count> counts;
    for (const auto list : inbox.from) counts.insert(counts.end(), list.begin(), list.end());
    std::sort(counts.begin(), counts.end());
    double components = 0;
    std::uint64_t largest = 0;
    for (std::size_t at = 0; at < counts.size(); ++at) {
      if (at > 0 && counts[at][0] == counts[at - 1][0]) {
        counts[at][1] += counts[at - 1][1];
      } else {
        ++components;
      }
      largest = std::max(largest, counts[at][1]);
    }
    return {{"components", world.sum(components)},
            {"largest", static_cast<double>(world.largest(largest))}};
  }

  /// A vertex is placed right once it has its component's smallest.
  hunch::Accuracy accuracy(const hunch::Values<Id>& found, const hunch::Values<Id>& truth) const {
    std::uint64_t right = 0;
    for (std::size_t at = 0; at < truth.values.size(); ++at)
      right += found.values[at] == truth.values[at] ? 1 : 0;
    const double placed = hunch::detail::share(job.world().sum(right), job.graph().vertex_count());
    return {1 - placed,
            {{"components", findings(found)[0].value},
             {"true_components", findings(truth)[0].value},
             {"placed_right", placed}}};
  }
};

template <hunch::Kernel K>
K planned(Job& job, K kernel) {
  job.plan_for(hunch::detail::traits_of<K>());
  if constexpr (hunch::detail::HasCheckError<K>)
    kernel.check_error(job.plan().error.value_or(hunch::detail::default_error));
  return kernel;
}

void run_pagerank(Job& job) {
  const Request& request = job.request();
  auto kernel = planned(
      job, hunch::PageRank{request.damping.value_or(hunch::PageRank{}.damping), job.weighted()});
  if (!request.teleport.empty()) kernel.teleport = job.teleport();
  run_and_show(job, kernel, request.source ? job.sources() : std::vector<Id>(), ShownScores{job});
}

void run_labelprop(Job& job) {
  auto kernel = planned(job, hunch::LabelPropagation{.weighted = job.weighted()});
  LabelFile file = job.labels();
  kernel.labels = std::move(file.labels);
  kernel.damping = job.request().damping.value_or(kernel.damping);
  run_and_show(job, kernel, {}, ShownClasses{job, kernel, file.names});
}

template <hunch::Kernel K>
void run_paths(Job& job, K kernel, typename K::Answer::Value unreached) {
  kernel = planned(job, kernel);
  run_and_show(job, kernel, job.sources(), ShownPaths<K>{job, unreached});
}

}  // namespace

void run_kernel(Job& job) {
  using hunch::BreadthFirst;
  const Request& request = job.request();
  const std::string& name = request.kernel;
  if (name == "pagerank") return run_pagerank(job);
  if (name == "labelprop") return run_labelprop(job);
  if (name == "hits")
    return run_and_show(job, planned(job, hunch::Hits{job.weighted()}), {}, ShownScores{job});
  if (name == "wcc")
    return run_and_show(job, planned(job, hunch::Components{}), {}, ShownComponents{job});
  if (name == "sswp") return run_paths(job, hunch::WidestPaths{}, 0);
  if (name == "sssp") {
    return run_paths(
        job, hunch::ShortestPaths{.predecessors = request.predecessors, .cutoff = request.cutoff},
        hunch::infinity);
  }
  BreadthFirst hops;
  if (request.cutoff)
    hops.cutoff = static_cast<BreadthFirst::Value>(
        std::min<double>(*request.cutoff, BreadthFirst::unreachable));
  run_paths(job, hops, BreadthFirst::unreachable);
}

}  // namespace cli::mpi
