// Another name for hunch/compare.hpp.
#pragma once

#include "hunch/compare.hpp"
