#include "hunch/kernels/cores.hpp"

#include "hard_samples.hpp"
#include "support/methods.hpp"
#include "support/references.hpp"

TEST_CASE("core numbers are those of plain peeling, and a limit leaves lower bounds", "[kernels]") {
  for (unsigned seed = 0; seed < seeds(60); ++seed) {
    const Sample sample =
        seed == 0 ? tailed_clique(70, 9, 50) : random_sample(seed, seed % 6 == 5 ? 400 : 40);
    const std::vector<std::uint32_t> truth = reference::cores(sample);
    CAPTURE(seed);
    const auto found = hunch::run(sample.graph(), hunch::CoreNumbers{});
    REQUIRE((found.guarantee.kind == Kind::exact && found.values == truth));
    REQUIRE(found.degeneracy == std::ranges::max(truth));
    const auto cut = hunch::run(sample.graph(), hunch::CoreNumbers{}, hunch::MaxRounds{seed % 3});
    REQUIRE((cut.guarantee.kind == Kind::exact) == cut.converged);
    REQUIRE(std::ranges::equal(cut.values, truth, std::less_equal{}));
    if (cut.converged) REQUIRE(cut.values == truth);
  }
}
