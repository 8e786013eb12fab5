// Everything for graphs that are shared out among the ranks of MPI. It needs PETSc: link to
// hunch::distributed. docs/distributed.md is its manual.
#pragma once

#include "hunch/core/hide_macros.inc"

#include "hunch/distributed/build.hpp"
#include "hunch/distributed/partition.hpp"
#include "hunch/distributed/read_graph.hpp"
#include "hunch/distributed/run.hpp"
#include "hunch/distributed/session.hpp"
#include "hunch/distributed/vertex_table.hpp"
#include "hunch/distributed/write_rows.hpp"

#include "hunch/core/restore_macros.inc"
