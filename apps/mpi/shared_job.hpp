// One command on one distributed graph: all that does not depend on the kernel. Every call is
// collective, and only the first rank prints.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hunch/distributed/graph.hpp"
#include "hunch/distributed/loops/refusals.hpp"
#include "job.hpp"
#include "shown.hpp"

namespace hunch::driver {

using detail::mpi::Ranks;
using distributed::Id;

class SharedJob final : public Job {
 public:
  SharedJob(Request request, Ranks& world);

  void carry_out();

  Ranks& world() const { return world_; }
  /// Loads it at the first call.
  const distributed::Graph& graph();
  std::uint64_t vertex_count() override { return graph().vertex_count(); }
  /// The vertices that the options named. A kernel's own 32 bits may be too few for them.
  const std::vector<Id>& sources() const { return sources_; }

  Report start_report();
  /// Before each timed run.
  void start_run();
  /// The table has a row for each own vertex, by its index.
  void show(Report report, const Shown& shown);

 private:
  void choose_method(Traits traits) override;
  std::optional<Vertex> find(const std::string& name) override;
  std::string first_name() override;
  Labels load_labels(const std::string& path) override;
  std::vector<double> load_numbers(const std::string& path, bool priors) override;

  void info();
  void save(const Table& table);
  std::uint64_t peak_bytes() const;
  void say(const std::string& text) const;

  Ranks& world_;
  std::optional<distributed::Graph> graph_;
  std::vector<Id> sources_;
  std::string trace_;
};

void run_kernel(SharedJob& job, const detail::AnyKernel& kernel);

}  // namespace hunch::driver
