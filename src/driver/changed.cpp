#include "changed.hpp"

#include <algorithm>
#include <utility>

#include "hunch/io/formats/text_writer.hpp"

namespace hunch::driver {

std::string changed_rows(std::size_t batch, const Changed& changed, const Snapshot& graph,
                         char separator) {
  const std::string start = std::to_string(batch);
  const auto name = [&](Vertex vertex) { return name_in(detail::version_of(graph), vertex); };
  std::string text;
  for (std::size_t row = 0; row < changed.vertices.size; ++row) {
    append_cell((text += start) += separator, changed.vertices, row, name, separator);
    append_cell(text += separator, changed.values, row, name, separator);
    text += '\n';
  }
  return text;
}

void RunningMax::set(std::size_t index, double value) {
  for (std::vector<double>& level : levels_) {
    if (index >= level.size()) level.resize(index + 1, none);
    const double before = std::exchange(level[index], value);
    if (before == value) return;
    const auto first = level.begin() + static_cast<std::ptrdiff_t>(index - (index % fan_out));
    value =
        *std::max_element(first, first + std::min<std::ptrdiff_t>(fan_out, level.end() - first));
    index /= fan_out;
  }
}

void RunningFindings::set(std::size_t index, double value) {
  present_ += (value == RunningMax::none ? 0 : 1) - (items_.at(index) == RunningMax::none ? 0 : 1);
  items_.set(index, value);
}

void RunningFindings::take(const Changed& changed) {
  const auto resize = [&](Vertex label, double step) {
    const double size = std::max(0.0, items_.at(label)) + step;
    set(label, size > 0 ? size : RunningMax::none);
  };
  for (std::size_t row = 0; row < changed.vertices.size; ++row) {
    const auto vertex = static_cast<Vertex>(changed.vertices.number(row));
    const double value = changed.values.number(row);
    if (summary_.groups.empty()) {
      set(vertex, value == summary_.unreached ? RunningMax::none : value);
      continue;
    }
    if (vertex < labels_.size()) resize(labels_[vertex], -1);
    labels_.resize(std::max<std::size_t>(labels_.size(), vertex + 1));
    resize(labels_[vertex] = static_cast<Vertex>(value), 1);
  }
}

std::vector<Finding> RunningFindings::findings() const {
  return summary_.findings(present_, std::max(0.0, items_.largest()));
}

}  // namespace hunch::driver
