// One command on one graph: all that does not depend on the kernel.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "files.hpp"
#include "hunch/dynamic/keep_compressed.hpp"
#include "hunch/tune/catalogue.hpp"
#include "report.hpp"
#include "request.hpp"
#include "terminal.hpp"

namespace cli {

const hunch::detail::Catalogue& catalogue();
/// Takes a leading keepcompressed off `method`, for a stream to keep.
std::optional<hunch::KeepCompressed> take_compression(std::string& method, hunch::Traits traits);

class Job {
 public:
  explicit Job(Request request);

  const Request& request() const { return request_; }
  /// Loads it at the first call.
  const hunch::Graph& graph();
  /// Checks the options against the kernel, before any time goes into loading.
  void plan_for(hunch::Traits traits);
  const hunch::detail::Plan& plan() const { return plan_; }
  const std::optional<hunch::KeepCompressed>& compression() const { return compression_; }
  bool weighted() const { return request_.read.weighted == true; }

  /// The vertex that an option names. An empty graph needs none, and nor does `reduce`.
  hunch::Vertex vertex(const std::optional<std::string>& name, const char* option);

  /// Those of --sources, or none. They stand in for --source.
  std::vector<hunch::Vertex> sources();

  /// Names the options that this run will not use.
  void note_idle_options(bool reads_weights);

  /// Those of --labels, or none.
  LabelFile labels();
  /// Each call gives the next batch of --updates, or nothing at the end.
  std::function<std::optional<hunch::Batch>()> updates(const hunch::Graph& graph);

  /// Before each timed run.
  void start_run();
  Report report_of(const hunch::Stats& stats, const hunch::Guarantee& guarantee, bool converged);
  void show(const Report& report);
  void show(const Report& report, const Query& query);
  void show(const std::vector<hunch::Comparison>& rows);
  void save(const Table& table, const hunch::Graph& graph);

  /// The commands that need no kernel, or only its needs.
  void info();
  void convert();
  void reduce(const hunch::Graph& seen, hunch::Needs needs);

 private:
  void say(const std::string& text);

  Request request_;
  ProgressLine progress_;
  std::optional<hunch::Graph> graph_;
  double load_seconds_ = 0;
  hunch::detail::Plan plan_;
  std::optional<hunch::KeepCompressed> compression_;
  std::string trace_;
  std::vector<std::string> notes_;
  std::vector<std::string> update_notes_;
  std::size_t notes_shown_ = 0;
};

}  // namespace cli
