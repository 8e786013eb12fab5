#include "expect.hpp"

int main() {
  for (const auto part :
       {release::own_programs, release::own_rounds, release::own_policies, release::graphs,
        release::kernels, release::options_and_methods, release::streams, release::stored_files}) {
    part();
  }
  std::printf("%d failures\n", release::failures);
  return release::failures == 0 ? 0 : 1;
}
