// The ten-line program after <windows.h>, whose macros must outlast the library's headers.
#include <windows.h>

// Microsoft's version always has these, and MinGW's only at times.
#undef min
#undef max
#undef small
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#define small char

#include <hunch/hunch.hpp>

small near* const far* const FAR* const all_intact = nullptr;
static_assert(min(1, 2) == 1 && max(1, 2) == 2);

#include "../../examples/pagerank.cpp"
