#include "descriptor.hpp"

#include <utility>

#include "hunch/io/text/strings.hpp"

namespace hunch::driver {
namespace {

// Filled before main() starts. It is never freed, as Python's threads may outlast main().
std::vector<Descriptor>& descriptors() {
  static auto* const all = new std::vector<Descriptor>();
  return *all;
}

}  // namespace

const std::vector<Descriptor>& all_kernels() { return descriptors(); }

void add_kernel(Descriptor descriptor) {
  auto place = descriptors().begin();
  while (place != descriptors().end() && place->name < descriptor.name) ++place;
  descriptors().insert(place, std::move(descriptor));
}

const Descriptor& find_kernel(const std::string& name) {
  std::vector<std::string> names;
  for (const Descriptor& kernel : all_kernels()) {
    if (kernel.name == name) return kernel;
    names.push_back(kernel.name);
  }
  throw UsageError("there is no kernel " + detail::in_quotes(name) + "; there are " +
                   detail::listed(names));
}

}  // namespace hunch::driver
