// The functions that make, read and write graphs. No other file may define this macro.
#define HUNCH_COMPILING

#include "hunch/graph/builder.hpp"
#include "hunch/graph/generators.hpp"
#include "hunch/graph/prepare.hpp"
#include "hunch/io/read_graph.hpp"
#include "hunch/io/update_reader.hpp"
#include "hunch/io/vertex_table.hpp"
#include "hunch/io/write_graph.hpp"
