#include "goals.hpp"

#include <cmath>

#include "hunch/engine/options.hpp"
#include "report.hpp"

namespace cli {

hunch::detail::Plan goals_of(const Request& request, hunch::Traits traits) {
  using hunch::detail::apply;
  hunch::detail::Plan plan{.certify = request.certify,
                           .rounds = request.rounds,
                           .deadline = request.deadline,
                           .threads = request.read.threads,
                           .seed = request.seed,
                           .deterministic = request.deterministic};
  if (request.error) apply(plan, hunch::MaxError{*request.error});
  if (request.confidence) apply(plan, hunch::Confidence{*request.confidence});
  if (request.top) apply(plan, hunch::TopK{*request.top, request.precision.value_or(0)});
  // A summary of scores is of little use without the best few.
  if (!request.top && traits.has_score && !request.json && request.command == Command::run)
    plan.top = 5;
  return plan;
}

std::vector<std::string> idle_options(const Request& request, bool reads_weights) {
  std::vector<std::string> notes;
  if (request.read.weighted == true && !reads_weights)
    notes.push_back("--weighted had no effect: " + request.kernel + " does not read weights");
  if (request.predecessors && !request.wants_values())
    notes.emplace_back("--predecessors had no effect: only -o writes them");
  if (!request.read.coordinates.empty() && request.kernel != "astar")
    notes.emplace_back("--coordinates had no effect: only astar reads them");
  return notes;
}

std::string trace_line(const hunch::Progress& now) {
  using hunch::detail::number_text;
  return std::to_string(now.round) + "\t" + std::to_string(now.edges_visited) + "\t" +
         number_text(now.seconds) + "\t" + number_text(now.measure) + "\n";
}

std::string progress_text(const std::string& kernel, const hunch::Progress& now) {
  return kernel + ": round " + std::to_string(now.round) + ", " +
         (now.seconds_left ? "about " + duration(std::ceil(*now.seconds_left + 1e-3)) + " left"
                           : hunch::detail::rounded_text(now.measure) + " to go");
}

}  // namespace cli
