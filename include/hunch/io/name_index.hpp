// Finds many vertices by their names, spelled as an edge list may spell them.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/graph/graph.hpp"
#include "hunch/io/text/separator.hpp"

namespace hunch::detail {

class NameIndex final : public KnownNames {
 public:
  HUNCH_APART explicit NameIndex(Graph graph) : graph_(std::move(graph)) {
    const VertexNames& names = parts_of(graph_).names;
    for (Vertex vertex = 0; names.is_text() && vertex < graph_.vertex_count(); ++vertex) {
      if (by_text_.intern(names.text_of(vertex)) == vertices_.size()) vertices_.push_back(vertex);
    }
  }

  HUNCH_APART std::optional<Vertex> find(std::string_view name) const {
    const VertexNames& names = parts_of(graph_).names;
    if (!names.is_text()) {
      const auto number = whole_number(name);
      return number ? names.find_number(*number, graph_.vertex_count()) : std::nullopt;
    }
    const Vertex entry = is_utf8(name) ? by_text_.find(name) : by_text_.find(as_utf8(name));
    return entry == no_vertex ? std::nullopt : std::optional(vertices_[entry]);
  }
  bool has(std::string_view name) const override { return find(name).has_value(); }

 private:
  Graph graph_;
  NameTable by_text_;
  std::vector<Vertex> vertices_;
};

}  // namespace hunch::detail

#include "hunch/core/restore_macros.inc"
