// Tells whether a file is an edge list, and how its rows are laid out, by one machine's rules.
#pragma once

#include <optional>
#include <string>

#include "hunch/io/detect.hpp"
#include "hunch/io/formats/edge_list.hpp"
#include "hunch/io/formats/konect.hpp"
#include "hunch/io/formats/table_shape.hpp"

namespace hunch::detail::mpi {

/// A file, opened and read up to its first edge.
class EdgeTable {
 public:
  /// A shard is part of a list, so it is not taken for anything else by its shape.
  HUNCH_COLD EdgeTable(const std::string& path, const ReadOptions& options, bool is_shard)
      : input(path, options.member), notes(input.take_notes()) {
    format = options.format == Format::detect ? detect_binary(input) : options.format;
    if (format != Format::detect && format != Format::edge_list) return;
    const std::string_view start = input.stream().signature();
    can_seek = input.is_plain_file() && start.find('\0') == std::string_view::npos &&
               !start.starts_with("\xff\xfe") && !start.starts_with("\xfe\xff");
    reader.emplace(std::move(input.stream()));
    if (format == Format::detect) format = detect_text(*reader, input.path(), options);
    if (format == Format::metis && is_shard) format = Format::edge_list;
    if (format != Format::detect && format != Format::edge_list) return;
    if (is_konect(without_blank_start(reader->sample()))) {
      format = Format::detect;
      return;
    }
    if (is_shard) format = Format::edge_list;
    table = plan_graph_table(*reader, extension(input.path()), options, format, notes);
    if (format != Format::edge_list) return;
    input.refuse_inner_member();
    notes.insert(notes.end(), table.notes.begin(), table.notes.end());
    layout = EdgeColumns::find(reader->name(), table, options, notes);
    apply_weighting(layout, options);
    skip_to_line(*reader, table.head_end + 1);
    if (!layout.has_attributes) reader->allow_quoted_breaks(layout.separator);
  }

  Input input;
  Notes notes;
  /// The rest is set only for Format::edge_list.
  Format format = Format::detect;
  bool can_seek = false;
  std::optional<TextReader> reader;
  Table table;
  RowLayout layout;
};

}  // namespace hunch::detail::mpi
