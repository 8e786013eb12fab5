// One command on one distributed graph: all that does not depend on the kernel. Every call is
// collective, and only the first rank prints.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "files.hpp"
#include "hunch/distributed/graph.hpp"
#include "hunch/distributed/loops/refusals.hpp"
#include "report.hpp"
#include "request.hpp"

namespace cli::mpi {

using hunch::detail::mpi::Ranks;
using hunch::distributed::Id;

class Job {
 public:
  Job(Request request, Ranks& world);

  const Request& request() const { return request_; }
  Ranks& world() const { return world_; }
  /// Loads it at the first call.
  const hunch::distributed::Graph& graph();
  /// Checks the options against the kernel, before any time goes into loading.
  void plan_for(hunch::Traits traits);
  const hunch::detail::Plan& plan() const { return plan_; }
  bool weighted() const { return request_.read.weighted == true; }

  /// Those of --source or --sources. Unless the graph is empty, there is one.
  std::vector<Id> sources();
  LabelFile labels();
  std::vector<double> teleport();

  /// Before each timed run.
  void start_run();
  Report report_of(bool reads_weights);
  void show(Report report);
  /// The table has a row for each own vertex, by its index.
  void save(const Table& table);
  void info();

 private:
  Id vertex(const std::string& name, const char* option);
  GraphFacts facts();
  std::uint64_t peak_bytes() const;
  void say(const std::string& text) const;

  Request request_;
  Ranks& world_;
  std::optional<hunch::distributed::Graph> graph_;
  double load_seconds_ = 0;
  hunch::detail::Plan plan_;
  std::string trace_;
  std::vector<std::string> notes_;
};

/// Runs the job's kernel.
void run_kernel(Job& job);

}  // namespace cli::mpi
