// Another name for hunch/compare.hpp.
#pragma once

#include "hunch/core/hide_macros.inc"

#include "hunch/compare.hpp"

#include "hunch/core/restore_macros.inc"
