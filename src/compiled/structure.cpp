#include "hunch/kernels/betweenness.hpp"
#include "hunch/kernels/closeness.hpp"
#include "hunch/kernels/clustering.hpp"
#include "hunch/kernels/color.hpp"
#include "hunch/kernels/communities.hpp"
#include "hunch/kernels/diameter.hpp"
#include "hunch/kernels/mst.hpp"
#include "hunch/kernels/scc.hpp"
#include "hunch/kernels/triangles.hpp"
#include "kernel.hpp"

HUNCH_COMPILE_KERNEL(Communities);
HUNCH_COMPILE_KERNEL(StrongComponents);
HUNCH_COMPILE_KERNEL(Coloring);
HUNCH_COMPILE_KERNEL(SpanningForest);
HUNCH_COMPILE_KERNEL(Betweenness);
HUNCH_COMPILE_KERNEL(Closeness);
HUNCH_COMPILE_KERNEL(Triangles);
HUNCH_COMPILE_KERNEL(Clustering);
HUNCH_COMPILE_KERNEL(Diameter);
