// A job on one machine: a run, a comparison or a stream. It prints nothing.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "changed.hpp"
#include "hunch/tune/queries.hpp"
#include "job.hpp"
#include "shown.hpp"

namespace hunch::driver {

struct Outcome {
  Report report;
  /// It points into `result`.
  Shown shown;
  std::shared_ptr<detail::AnyResult> result;
};

class Runner : public Job {
 public:
  using Job::Job;

  virtual const Graph& graph() = 0;
  std::uint64_t vertex_count() override { return graph().vertex_count(); }

 protected:
  /// Whether a reduction must keep the vertices that the kernel starts from.
  bool pins_vertices() const;
  /// Makes the kernel, and checks the graph against it. All else comes after this.
  void prepare();
  /// Calls before_each() ahead of each of the runs that --repeat asks for.
  Outcome run(const std::function<void()>& before_each);
  /// `tried` receives the trial of each row.
  std::vector<Comparison> compare(std::vector<detail::Trial>& tried);
  Record record_of_row(const Comparison& row, const Comparison& accurate);
  /// Starts `stream_`.
  void follow();
  /// Of a run, or of the stream's last query. A result with no answer gets only its report.
  Outcome outcome_of(detail::AnyResult result);
  /// Of the stream's last outcome, which it adds its time to.
  Changed changes_in(Outcome& outcome);

  std::shared_ptr<detail::AnyKernel> kernel_;
  std::optional<detail::AnyQueries<>> stream_;

 private:
  void choose_method(Traits traits) override;
  std::optional<Vertex> find(const std::string& name) override { return graph().find(name); }
  std::string first_name() override { return graph().name(0); }
  std::vector<Vertex> load_vertex_rows(const std::string& path, std::size_t width) override;
  Labels load_labels(const std::string& path) override;
  std::vector<double> load_numbers(const std::string& path, bool priors) override;

  Report report_of(const Stats& stats, const Guarantee& guarantee, bool converged);
  /// A stream's takes time to make.
  Graph graph_now() { return stream_ ? stream_->graph() : graph(); }
  void check(const detail::AnyResult& result, Report& report);

  std::optional<KeepCompressed> compression_;
  /// How the last whole answer showed its values. It no longer points to them.
  std::optional<Items> values_shown_;
};

}  // namespace hunch::driver
