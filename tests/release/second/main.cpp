#include "../expect.hpp"

namespace release::second {
void all();
}

int main() {
  release::second::all();
  std::printf("%d failures\n", release::failures);
  return release::failures == 0 ? 0 : 1;
}
