// Another name for hunch/run.hpp.
#pragma once

#include "hunch/core/hide_macros.inc"

#include "hunch/run.hpp"

#include "hunch/core/restore_macros.inc"
