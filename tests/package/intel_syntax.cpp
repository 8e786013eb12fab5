// Uses each piece of assembly. It must give the same instructions under -masm=att and -masm=intel.
#include "hunch/engine/linear/packed_sums.hpp"
#include "hunch/engine/triangles/ranked_rows.hpp"

using namespace hunch::detail;

PackedLoops<float> float_loops(SumStyle style) { return {style, 0}; }
PackedLoops<double> double_loops(SumStyle style) { return {style, 0}; }
auto* counting = &count_marked_with_avx2;
void take_line(const void* address) { prefetch_for_writing(address); }
