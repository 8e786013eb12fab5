// Puts one kernel behind the interface of a Runner.
#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "commands.hpp"
#include "hunch/tune/queries.hpp"
#include "presenter.hpp"

namespace cli {

template <hunch::Kernel K>
class KernelRunner final : public Runner {
 public:
  using Answer = hunch::detail::AnswerOf<K>;
  using Result = hunch::Result<Answer>;

  KernelRunner(Job& job, K kernel, Presenter<K> presenter)
      : job_(job), kernel_(std::move(kernel)), presenter_(std::move(presenter)) {
    const hunch::Graph& graph = job_.graph();
    try {
      if constexpr (hunch::detail::HasCheck<K>) kernel_.check(graph);
    } catch (const hunch::InputError& error) {
      // The kernel's complaints about the graph name its file.
      throw hunch::InputError(job_.request().graph, 0, error.what());
    }
    job_.note_idle_options(needs().weighted);
  }

  Outcome run(const std::function<void()>& before_each) override {
    const auto result =
        std::make_shared<Result>(hunch::detail::median_run(job_.request().repeat, [&] {
          before_each();
          return hunch::detail::run_plan(job_.graph(), kernel_, job_.plan());
        }));
    return outcome_of(result, [&] { return hunch::Graph(job_.graph()); }, kernel_);
  }

  std::vector<hunch::Comparison> compare() override {
    return hunch::detail::compare_by(catalogue(), job_.graph(), kernel_, job_.plan(),
                                     job_.request().repeat);
  }

  std::unique_ptr<Follower> follow() override { return std::make_unique<Following>(*this); }
  hunch::Needs needs() const override { return hunch::detail::needs_of(kernel_); }
  hunch::Graph seen_graph() const override {
    return hunch::detail::prepared(kernel_, job_.graph(), hunch::detail::Team(job_.plan().threads));
  }

 private:
  class Following final : public Follower {
   public:
    explicit Following(KernelRunner& runner)
        : runner_(runner),
          queries_(runner.job_.graph(), runner.kernel_,
                   {runner.job_.plan(), runner.job_.compression()}) {}

    hunch::BatchReport apply(const hunch::Batch& batch) override { return queries_.apply(batch); }
    void query() override { last_ = std::make_shared<Result>(queries_.query()); }
    Outcome outcome() override {
      const hunch::Snapshot now = snapshot();
      Outcome outcome = runner_.outcome_of(last_, [&] { return now.graph(); }, queries_.kernel());
      outcome.report.graph = {now.vertex_count(), now.edge_count(), now.directed(), now.weighted()};
      return outcome;
    }
    hunch::Snapshot snapshot() const override { return queries_.snapshot(); }
    double drift() const override { return queries_.drift(); }

   private:
    KernelRunner& runner_;
    hunch::detail::Queries<K> queries_;
    std::shared_ptr<Result> last_;
  };

  Outcome outcome_of(const std::shared_ptr<Result>& result,
                     const std::function<hunch::Graph()>& graph, const K& kernel) {
    return {report_of(*result, graph, kernel), [this, result] { return presenter_.table(*result); },
            arrays_of(*result), result};
  }

  /// A stream's graph is asked for only where it is needed, as making it takes time.
  Report report_of(const Result& result, const std::function<hunch::Graph()>& graph,
                   const K& kernel) {
    Report report = job_.report_of(result.stats, result.guarantee, result.converged);
    if (presenter_.findings) report.findings = presenter_.findings(result);
    const auto name_of = [&](hunch::Vertex vertex) {
      return (vertex < job_.graph().vertex_count() ? job_.graph() : graph()).name(vertex);
    };
    if (presenter_.path) {
      report.path.emplace();
      for (const hunch::Vertex vertex : presenter_.path(result))
        report.path->push_back(name_of(vertex));
    }
    if constexpr (hunch::detail::HasScore<K>) {
      for (const hunch::Vertex vertex : result.top.vertices) {
        report.top.push_back({name_of(vertex), kernel.score(result, vertex)});
      }
      report.certain = result.top.certain;
    }
    if (presenter_.top_edges) {
      report.top.clear();
      for (const hunch::Edge& edge : presenter_.top_edges(result, job_.plan().top))
        report.top.push_back({name_of(edge.source) + " " + name_of(edge.target), edge.weight});
      report.certain = result.guarantee.bound == 0 ? report.top.size() : 0;
    }
    if (!job_.request().check) return report;
    const K reference = hunch::detail::reference_kernel(kernel);
    const auto accurate = hunch::detail::median_run(job_.request().repeat, [&] {
      return hunch::detail::run_plan(graph(), reference, hunch::detail::accurate_plan(job_.plan()));
    });
    const Answer truth = hunch::detail::truth_of(graph(), reference, job_.plan(), accurate);
    if (!accurate.converged)
      report.stats.notes.emplace_back(
          "the accurate run did not converge, so the check is against an unsettled answer");
    report.check = {kernel.accuracy(graph(), result, truth, job_.request().top.value_or(0)),
                    accurate.stats.seconds.run()};
    return report;
  }

  Job& job_;
  K kernel_;
  Presenter<K> presenter_;
};

/// make() builds the kernel from the job's inputs, once the other options are known to be sound.
template <std::invocable Make, hunch::Kernel K = std::invoke_result_t<Make>>
std::unique_ptr<Runner> dispatch(Job& job, const Make& make,
                                 std::type_identity_t<Presenter<K>> presenter) {
  job.plan_for(hunch::detail::traits_of<K>());
  return std::make_unique<KernelRunner<K>>(job, make(), std::move(presenter));
}

}  // namespace cli
