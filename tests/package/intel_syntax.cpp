// Uses each piece of assembly. It must give the same instructions under -masm=att and -masm=intel.
#include "hunch/engine/linear/packed_sums.hpp"

using namespace hunch::detail;

auto float_runs(Vectors vectors) { return RunLoops<float>::with(vectors); }
auto double_runs(Vectors vectors) { return RunLoops<double>::with(vectors); }
auto* float_slices = &SliceSums<BestFetch<float>>::walk;
auto* double_slices = &SliceSums<BestFetch<double>>::walk;
void take_line(const void* address) { prefetch_for_writing(address); }
