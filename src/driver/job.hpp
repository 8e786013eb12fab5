// A request with its graph and inputs: what a kernel is made from, in the program and in Python.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "files.hpp"
#include "hunch/dynamic/keep_compressed.hpp"
#include "hunch/tune/catalogue.hpp"
#include "report.hpp"
#include "request.hpp"

namespace cli {

const hunch::detail::Catalogue& catalogue();
/// Takes a leading keepcompressed off `method`, for a stream to keep.
std::optional<hunch::KeepCompressed> take_compression(std::string& method, hunch::Traits traits);

/// Inputs that a caller holds in memory, in place of the request's files.
struct HeldInputs {
  std::optional<LabelFile> labels{};
  std::optional<std::vector<double>> teleport{};
  std::optional<std::vector<double>> priors{};
};

class Job {
 public:
  explicit Job(Request request, HeldInputs held = {})
      : request_(std::move(request)), held_(std::move(held)) {}
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  virtual ~Job() = default;

  const Request& request() const { return request_; }
  virtual const hunch::Graph& graph() = 0;
  /// Checks the options against the kernel, before any time goes into loading.
  void plan_for(hunch::Traits traits);
  const hunch::detail::Plan& plan() const { return plan_; }
  const std::optional<hunch::KeepCompressed>& compression() const { return compression_; }
  bool weighted() const { return request_.read.weighted == true; }

  /// The vertex that an option names. An empty graph needs none, and nor does `reduce`.
  hunch::Vertex vertex(const std::optional<std::string>& name, const char* option);
  /// Those of --sources, or none. They stand in for --source.
  std::vector<hunch::Vertex> sources();

  /// Each gives its input once, or nothing if there is none.
  std::optional<std::vector<hunch::Label>> labels();
  std::optional<std::vector<double>> teleport();
  std::optional<std::vector<double>> priors();
  /// The labels' names. Classes that no label names take the least numbers that are free.
  std::vector<std::string> class_names(std::size_t classes) const;

  /// Names the options that this run will not use.
  void note_idle_options(bool reads_weights);
  Report report_of(const hunch::Stats& stats, const hunch::Guarantee& guarantee, bool converged);
  /// Of one row of a comparison.
  Json comparison_json(const hunch::Comparison& row, const hunch::Comparison& accurate);

 protected:
  virtual std::optional<hunch::Vertex> find(const std::string& name) { return graph().find(name); }

  Request request_;
  double load_seconds_ = 0;
  hunch::detail::Plan plan_;
  std::vector<std::string> notes_;

 private:
  HeldInputs held_;
  std::optional<hunch::KeepCompressed> compression_;
  std::vector<std::string> class_names_;
};

}  // namespace cli
