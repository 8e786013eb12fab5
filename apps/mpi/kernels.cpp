// Carries out a job with each of the kernels that run on several ranks. Their descriptors make and
// show them; what is here joins the ranks' parts of an answer.
#include <algorithm>

#include "check.hpp"
#include "descriptor.hpp"
#include "hunch/distributed/run.hpp"
#include "shared_job.hpp"

namespace hunch::driver {
namespace {

/// A column of the names of vertices that other ranks may own.
void name_column(SharedJob& job, Shown& shown, const std::string& name,
                 const std::vector<Id>& ids) {
  std::vector<Id> different = ids;
  std::sort(different.begin(), different.end());
  different.erase(std::unique(different.begin(), different.end()), different.end());
  std::vector<std::uint32_t>& places = shown.kept.emplace_back();
  places.reserve(ids.size());
  for (const Id id : ids)
    places.push_back(
        static_cast<std::uint32_t>(std::ranges::lower_bound(different, id) - different.begin()));
  shown.column(name, {places, job.graph().names(different)});
}

/// `held` receives the answer, which `shown` points into.
template <Kernel K, Answer A>
void show(SharedJob& job, A& answer, std::any& held, Shown& shown) {
  const bool writes = !job.request().output.empty();
  if constexpr (std::same_as<K, Components>) {
    if (writes) name_column(job, shown, "value", answer.values);
    shown.findings = components_of(job.world(), answer.values);
  } else {
    if constexpr (std::same_as<A, distributed::Distances>) {
      held = Distances{{std::move(answer.values)}};
    } else {
      held = std::move(answer);
    }
    find_kernel(job.request().kernel).show(held, job, shown);
    if constexpr (std::same_as<A, distributed::Distances>) {
      if (writes && job.request().flag("--predecessors") && job.vertex_count() > 0)
        name_column(job, shown, "predecessor", answer.predecessors);
    }
  }
}

template <Answer A>
A& answer_in(distributed::Result<A>& result) {
  return result;
}

/// False unless the kernel is a K.
template <Kernel K>
bool run_as(SharedJob& job, const detail::AnyKernel& made) {
  const auto* const typed = dynamic_cast<const detail::KernelOf<K>*>(&made);
  if (typed == nullptr) return false;
  const Request& request = job.request();
  const auto run = [&](const detail::Plan& plan) {
    try {
      return detail::mpi::run_plan(job.graph(), typed->kernel, plan, job.sources());
    } catch (const InputError& error) {
      // The kernel's complaints about the graph name its file.
      throw InputError(request.graph, 0, error.what());
    }
  };
  Report report = job.start_report();
  auto result = detail::median_run(request.repeat, [&] {
    job.start_run();
    return run(job.plan());
  });
  report.stats = result.stats;
  report.guarantee = result.guarantee;
  report.converged = result.converged;
  report.spread = {.ranks = result.ranks, .bytes_sent = result.bytes_sent};
  for (const distributed::Ranked& one : result.best) report.top.push_back({one.name, one.score});
  report.certain = result.top.certain;
  if (request.check) {
    detail::Plan plan = detail::accurate_plan(job.plan());
    auto truth = detail::median_run(request.repeat, [&] { return run(plan); });
    const double seconds = truth.stats.seconds.run();
    if (!truth.converged) report.stats.notes.emplace_back(unsettled_check);
    if (made.traits.family == Family::scores) {
      const double damping = std::same_as<K, PageRank> ? made.needs().gain : 0;
      plan.error = std::max(2 * detail::rounding_floor<double>(damping),
                            std::min(request.error.value_or(1) / 100, 1e-9));
      truth = run(plan);
    }
    report.check = {accuracy_of(job, typed->kernel, result, truth), seconds};
  }
  std::any held;
  Shown shown;
  show<K>(job, answer_in(result), held, shown);
  job.show(std::move(report), shown);
  return true;
}

}  // namespace

void run_kernel(SharedJob& job, const detail::AnyKernel& kernel) {
  static_cast<void>(run_as<PageRank>(job, kernel) || run_as<Hits>(job, kernel) ||
                    run_as<LabelPropagation>(job, kernel) || run_as<BreadthFirst>(job, kernel) ||
                    run_as<ShortestPaths>(job, kernel) || run_as<WidestPaths>(job, kernel) ||
                    run_as<Components>(job, kernel));
}

}  // namespace hunch::driver
