#include "job.hpp"

#include <algorithm>

#include "descriptor.hpp"
#include "hunch/engine/options.hpp"
#include "hunch/io/text/strings.hpp"

namespace hunch::driver {

std::shared_ptr<detail::AnyKernel> Job::make_kernel() {
  const Descriptor& described = find_kernel(request_.kernel);
  const Traits traits = described.needs.traits;
  plan_ = {.certify = request_.certify,
           .rounds = request_.rounds,
           .deadline = request_.deadline,
           .threads = request_.read.threads,
           .seed = request_.seed,
           .deterministic = request_.deterministic};
  if (request_.error) detail::apply(plan_, MaxError{*request_.error});
  if (const auto confidence = request_.number("--confidence"))
    detail::apply(plan_, Confidence{*confidence});
  if (const auto top = request_.count("--top")) {
    detail::apply(plan_, TopK{*top, request_.number("--precision").value_or(0)});
  } else if (traits.has_score && !request_.json && request_.command == Command::run) {
    plan_.top = 5;  // a summary of scores is of little use without the best few
  }
  choose_method(traits);

  auto kernel = described.make(*this);
  if (weighted() && !kernel->needs().weighted)
    note("--weighted had no effect: " + request_.kernel + " does not read weights");
  if (!request_.read.coordinates.empty() && !described.reads_coordinates)
    note("--coordinates had no effect: " + request_.kernel + " does not read them");
  return kernel;
}

std::vector<Vertex> Job::vertices(const std::string& option) {
  if (held_ids_.contains(option)) return std::move(held_ids_[option]);
  std::vector<Vertex> found;
  for (const Scalar& name : request_.has(option) ? request_.own.at(option) : Scalars()) {
    const std::optional<Vertex> vertex = find(text_of(name));
    if (!vertex) {
      throw InputError(
          request_.graph, 0,
          option + " is " + detail::in_quotes(text_of(name)) + ", expected the name of a vertex" +
              (vertex_count() == 0 ? "" : ", such as " + detail::in_quotes(first_name())));
    }
    found.push_back(*vertex);
  }
  return found;
}

Vertex Job::vertex(const std::string& option) {
  if (request_.has(option)) return vertices(option).at(0);
  if (request_.command == Command::reduce || vertex_count() == 0) return 0;
  throw UsageError(request_.kernel + " needs " + option + " V, a vertex by its name in the file");
}

std::vector<Label> Job::labels(const std::string& option) {
  if (held_ids_.contains(option) || !request_.has(option)) return std::move(held_ids_[option]);
  Labels read = load_labels(*request_.text(option));
  notes_.insert(notes_.end(), read.notes.begin(), read.notes.end());
  class_names_ = std::move(read.names);
  return std::move(read.of_vertex);
}

std::vector<Vertex> Job::vertex_rows(const std::string& option, std::size_t width) {
  if (held_ids_.contains(option) || !request_.has(option)) return std::move(held_ids_[option]);
  return load_vertex_rows(*request_.text(option), width);
}

std::vector<Vertex> Job::listed_vertices(const std::string& file, const std::string& list) {
  if (request_.has(file) && request_.has(list))
    throw UsageError("give " + file + " or " + list + ", not both");
  return request_.has(file) ? vertex_rows(file, 1) : vertices(list);
}

std::vector<Vertex> Job::load_vertex_rows(const std::string& /*path*/, std::size_t /*width*/) {
  throw UsageError(request_.kernel + " runs only on one machine");
}

std::vector<double> Job::numbers(const std::string& option, bool priors) {
  if (held_numbers_.contains(option) || !request_.has(option))
    return std::move(held_numbers_[option]);
  return load_numbers(*request_.text(option), priors);
}

std::vector<std::string> Job::class_names(std::size_t classes) const {
  std::vector<std::string> names = class_names_;
  for (std::size_t number = 0; names.size() < classes; ++number) {
    if (std::ranges::count(class_names_, std::to_string(number)) == 0)
      names.push_back(std::to_string(number));
  }
  return names;
}

}  // namespace hunch::driver
