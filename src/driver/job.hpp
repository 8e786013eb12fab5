// A request with its inputs: what a kernel is made from, on one machine or on the ranks.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/vertex_table.hpp"
#include "hunch/tune/any_kernel.hpp"
#include "report.hpp"
#include "request.hpp"

namespace hunch::driver {

class Job {
 public:
  explicit Job(Request request) : request_(std::move(request)) {}
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  virtual ~Job() = default;

  const Request& request() const { return request_; }
  const detail::Plan& plan() const { return plan_; }
  bool weighted() const { return request_.read.weighted == true; }
  /// This and all that follow it may load the graph.
  virtual std::uint64_t vertex_count() = 0;

  /// The vertex that an option names. An empty graph needs none, and nor does `reduce`.
  Vertex vertex(const std::string& option);
  std::vector<Vertex> vertices(const std::string& option);
  /// Each gives its input once, and is empty if the option was not given.
  std::vector<Label> labels(const std::string& option);
  /// Those of each row in turn.
  std::vector<Vertex> vertex_rows(const std::string& option, std::size_t width);
  /// From one of two options: a file with a vertex on each line, or a list.
  std::vector<Vertex> listed_vertices(const std::string& file, const std::string& list);
  std::vector<double> weights(const std::string& option) { return numbers(option, false); }
  std::vector<double> priors(const std::string& option) { return numbers(option, true); }
  /// The labels' names. Classes that no label names take the least numbers that are free.
  std::vector<std::string> class_names(std::size_t classes) const;
  void note(const std::string& text) { notes_.push_back(text); }

 protected:
  /// Checks the options against the kernel before any time goes into loading, and then makes it.
  std::shared_ptr<detail::AnyKernel> make_kernel();
  /// Adds the request's method and queue to the plan.
  virtual void choose_method(Traits traits) = 0;
  virtual std::optional<Vertex> find(const std::string& name) = 0;
  virtual std::string first_name() = 0;
  virtual Labels load_labels(const std::string& path) = 0;
  virtual std::vector<double> load_numbers(const std::string& path, bool priors) = 0;
  virtual std::vector<Vertex> load_vertex_rows(const std::string& path, std::size_t width);

  Request request_;
  double load_seconds_ = 0;
  detail::Plan plan_;
  std::vector<std::string> notes_;
  /// Inputs that the caller holds in memory, in place of the options' names and files.
  std::map<std::string, std::vector<std::uint32_t>> held_ids_;
  std::map<std::string, std::vector<double>> held_numbers_;

 private:
  std::vector<double> numbers(const std::string& option, bool priors);

  std::vector<std::string> class_names_;
};

}  // namespace hunch::driver
