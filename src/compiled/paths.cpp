#include "hunch/kernels/astar.hpp"
#include "hunch/kernels/bfs.hpp"
#include "hunch/kernels/sssp.hpp"
#include "hunch/kernels/sswp.hpp"
#include "hunch/kernels/wcc.hpp"
#include "kernel.hpp"

HUNCH_COMPILE_KERNEL(BreadthFirst);
HUNCH_COMPILE_KERNEL(ShortestPaths);
HUNCH_COMPILE_KERNEL(WidestPaths);
HUNCH_COMPILE_KERNEL(AStar);
HUNCH_COMPILE_KERNEL(Components);
