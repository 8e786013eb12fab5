// Another name for hunch/stream.hpp.
#pragma once

#include "hunch/stream.hpp"
