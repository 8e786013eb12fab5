// STOPGAP
#pragma once

#include "hunch/engine/checks.hpp"
