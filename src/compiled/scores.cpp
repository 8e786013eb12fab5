#include "hunch/kernels/bp.hpp"
#include "hunch/kernels/hits.hpp"
#include "hunch/kernels/labelprop.hpp"
#include "hunch/kernels/pagerank.hpp"
#include "kernel.hpp"

HUNCH_COMPILE_KERNEL(PageRank);
HUNCH_COMPILE_KERNEL(Hits);
HUNCH_COMPILE_KERNEL(BeliefPropagation);
HUNCH_COMPILE_KERNEL(LabelPropagation);
