// Another name for hunch/stream.hpp.
#pragma once

#include "hunch/core/hide_macros.inc"

#include "hunch/stream.hpp"

#include "hunch/core/restore_macros.inc"
