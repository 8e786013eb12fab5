// The programs in this folder were written against release 0.1, as a user would, and pass with it.
// Add to them, but never change one to suit a later release: a failure here is a broken promise.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

namespace release {

inline int failures = 0;

inline void expect(bool holds, const char* what, const char* file, int line) {
  if (holds) return;
  ++failures;
  std::printf("%s:%d: expected %s\n", file, line, what);
}

inline bool agree(const std::vector<double>& found, const std::vector<double>& right,
                  double tolerance = 1e-5) {
  for (std::size_t at = 0; at < found.size() && at < right.size(); ++at) {
    if (found[at] != right[at] && !(std::abs(found[at] - right[at]) <= tolerance)) return false;
  }
  return found.size() == right.size();
}

template <class Thrown, class Call>
bool throws(const Call& call) {
  try {
    call();
  } catch (const Thrown&) {
    return true;
  }
  return false;
}

void own_programs();
void own_rounds();
void own_policies();
void graphs();
void kernels();
void options_and_methods();
void streams();
void stored_files();

}  // namespace release

#define EXPECT(...) \
  release::expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
