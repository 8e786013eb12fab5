// All that the programs and Python know of a kernel. Each file under src/kernels/ describes one.
#pragma once

#include <any>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "changed.hpp"
#include "hunch/tune/any_kernel.hpp"
#include "job.hpp"
#include "shown.hpp"

namespace hunch::driver {

struct About {
  std::string name;
  std::string summary;
  /// What --error bounds.
  std::string error;
  /// The arguments of a command line.
  std::string example;
  std::vector<Option> options{};
  /// The words before the bound in a sampled guarantee, or in a residual of the kernel's own.
  std::string claim{};
  bool reads_coordinates = false;
};

struct Descriptor : About {
  /// Of the kernel with its default parameters.
  Needs needs;
  /// It reads the weights only under --weighted.
  bool weighs_on_request;
  std::function<std::shared_ptr<detail::AnyKernel>(Job&)> make;
  std::function<void(std::any& answer, const Job&, Shown&)> show;
  /// Of its ChangedValues. Whole numbers are given as counts.
  Changed (*changed)(std::any& changes);
};

/// By name.
const std::vector<Descriptor>& all_kernels();
/// Throws UsageError for an unknown name.
const Descriptor& find_kernel(const std::string& name);
void add_kernel(Descriptor descriptor);

template <detail::Number T>
Changed changed_in(std::any& changes) {
  auto& changed = *std::any_cast<ChangedValues<T>>(&changes);
  if constexpr (std::integral<T>) {
    return {{changed.vertices, Kind::vertices}, {changed.values, Kind::counts}};
  } else {
    return {{changed.vertices, Kind::vertices}, changed.values};
  }
}

/// An object of this type at namespace scope adds its kernel. make() is called once the options
/// are known to be sound. What show() names must last as long as the answer.
template <Kernel K>
struct Described {
  using Answer = detail::AnswerOf<K>;

  Described(const About& about, K (*make)(Job&, const Request&),
            void (*show)(Answer&, const Job&, Shown&)) {
    add_kernel({about, detail::needs_of(K{}), requires(K kernel) { kernel.weighted = true;
  }
  , [make](Job& job) { return detail::any_compiled(make(job, job.request())); },
      [show](std::any& answer, const Job& job, Shown& shown) {
        show(*std::any_cast<Answer>(&answer), job, shown);
      },
      changed_in<typename Answer::Value>});
}  // namespace hunch::driver
}
;

/// The options that several kernels have.
namespace options {

// The driver reads these three itself.
inline const Option top{"--top", Type::count, "K", "List the best K", {}, 1};
inline const Option precision{"--precision", Type::number, "P",
                              "Run until this share of the top K is certain"};
inline const Option confidence{"--confidence", Type::number, "P",
                               "The chance that the error holds (default 0.95)"};

inline const Option source{"--source", Type::vertex, "V",
                           "The vertex to start from, by its name in the file"};
inline const Option sources{"--sources", Type::vertices, "V,...", "Start from all of these"};
inline const Option cutoff{"--cutoff", Type::number, "D", "Leave what is further away unreached"};
inline const Option damping{"--damping", Type::number, "D", "The chance of following an edge",
                            0.85};
inline const Option labels{"--labels", Type::labels, "FILE", "'vertex label' lines"};

}  // namespace options

/// For a kernel that takes --source or --sources.
template <Kernel K>
K with_sources(K kernel, Job& job) {
  if (job.request().has("--source") && job.request().has("--sources"))
    throw UsageError("give --source or --sources, not both");
  kernel.sources = job.vertices("--sources");
  if (kernel.sources.empty()) kernel.source = job.vertex("--source");
  return kernel;
}

}  // namespace hunch::driver
