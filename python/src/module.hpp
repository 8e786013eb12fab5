// The parts of hunch._core. python/hunch/_core.pyi describes what they define.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace hunch::driver {

void define_graphs(nanobind::module_& module);
void define_tasks(nanobind::module_& module);
void define_frames(nanobind::module_& module);
void define_networkx(nanobind::module_& module);

}  // namespace hunch::driver
