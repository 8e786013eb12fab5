// From a request to a plan, and from a run's progress to text. Both programs do these alike.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "hunch/engine/plan.hpp"
#include "request.hpp"

namespace cli {

/// The goals and the limits, with no method yet.
hunch::detail::Plan goals_of(const Request& request, hunch::Traits traits);

/// Names the options that the run will not use.
std::vector<std::string> idle_options(const Request& request, bool reads_weights);

inline constexpr std::string_view trace_header = "round\tedges_visited\tseconds\tmeasure\n";
std::string trace_line(const hunch::Progress& now);
std::string progress_text(const std::string& kernel, const hunch::Progress& now);

}  // namespace cli
