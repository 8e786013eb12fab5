// Another name for hunch/stream.hpp. Programs rely on it for PageRank too.
#pragma once

#include "hunch/core/hide_macros.inc"

#include "hunch/kernels/pagerank.hpp"
#include "hunch/stream.hpp"

#include "hunch/core/restore_macros.inc"
