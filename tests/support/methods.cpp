#include "support/methods.hpp"

#include "hunch/tune/methods.hpp"

const hunch::detail::Catalogue& test_catalogue() {
  static const hunch::detail::Catalogue catalogue = hunch::detail::all_methods();
  return catalogue;
}

std::vector<std::string> methods_for(hunch::Traits traits) {
  std::vector<std::string> all{"auto"};
  std::vector<std::string> reducers;
  std::vector<std::string> others;
  for (const hunch::detail::Method& method : test_catalogue().methods) {
    if (!method.suits(traits)) continue;
    const std::string name = (method.is_queue ? "@" : "") + method.name;
    for (const std::string& parameters : method.sweep)
      all.push_back(parameters.empty() ? name : std::string(name).append(":").append(parameters));
    hunch::detail::Plan plan;
    apply_method(plan, name, traits);
    // Nothing can follow a hierarchy.
    if (!plan.reducers.empty() && method.name != "hierarchy") reducers.push_back(name);
    if (plan.filter || method.name == "snug") others.push_back(name);
  }
  if (traits.has_program) {
    all.emplace_back("input-reduction:keep=0,hub-degree=4");
    all.emplace_back("input-reduction:keep=0,hub-degree=8,transformations=34,first-phase-rounds=1");
    all.emplace_back("input-reduction:keep=0,hub-degree=16,transformations=4");
  }
  for (std::size_t index = 0; index < reducers.size(); ++index) {
    for (const std::string& other : others)
      all.push_back(reducers[index] + (other[0] == '@' ? "" : "+") + other);
    if (traits.takes_hierarchy) all.push_back(reducers[index] + "+hierarchy");
    if (!traits.counts_paths)
      all.push_back(reducers[index] + "+" + reducers[(index + 1) % reducers.size()]);
  }
  return all;
}

void apply_method(hunch::detail::Plan& plan, const std::string& method, hunch::Traits traits) {
  const std::size_t at = method.find('@');
  if (at != 0) test_catalogue().apply(plan, method.substr(0, at), traits, false);
  if (at != std::string::npos) test_catalogue().apply(plan, method.substr(at + 1), traits, true);
}
