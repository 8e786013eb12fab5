// Every policy, compiled once for all the kernels.
#include "hunch/tune/methods.hpp"

#include "job.hpp"

namespace cli {

const hunch::detail::Catalogue& catalogue() {
  static const hunch::detail::Catalogue methods = hunch::detail::all_methods();
  return methods;
}

std::optional<hunch::KeepCompressed> take_compression(std::string& method, hunch::Traits traits) {
  const std::string first = hunch::detail::Catalogue::parts_of(method).front();
  hunch::detail::Parameters given(first);
  if (given.method() != hunch::KeepCompressed::name || !hunch::KeepCompressed::suits(traits))
    return std::nullopt;
  method = first == method ? "auto" : method.substr(first.size() + 1);
  return hunch::detail::parsed<hunch::KeepCompressed>(given);
}

}  // namespace cli
