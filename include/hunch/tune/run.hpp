// Another name for hunch/run.hpp.
#pragma once

#include "hunch/run.hpp"
