// Files that say something of each vertex. Each rank keeps what they say of its own.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "hunch/distributed/graph.hpp"
#include "hunch/distributed/io/shards.hpp"
#include "hunch/io/formats/vertex_rows.hpp"
#include "hunch/io/vertex_table.hpp"

namespace hunch {
namespace detail::mpi {

/// The own names, and after them those of other ranks that occur at the top of the file. A table's
/// header and separator are told by which of its first words are vertices, so all the ranks must
/// know those.
HUNCH_COLD inline Graph names_for_table(const Part& part, const std::string& path) {
  require_shared_file(path);
  const NameIndex own(part.named);
  Input input(path);
  TextReader reader(std::move(input.stream()));
  std::vector<std::string> known;
  Fields fields;
  for (std::string_view text = reader.sample(); !text.empty();) {
    const std::string_view line = take_line(text);
    for (const char separator : {' ', '\t', ',', ';', '|'}) {
      if (!fields.split(line, separator)) continue;
      for (std::size_t at = 0; at < fields.size(); ++at) {
        if (const auto vertex = own.find(fields[at])) known.push_back(part.named.name(*vertex));
      }
    }
  }
  std::sort(known.begin(), known.end());
  known.erase(std::unique(known.begin(), known.end()), known.end());
  known = part.ranks->joined(known);
  std::erase_if(known, [&](const std::string& name) { return own.has(name); });
  const VertexNames& names = parts_of(part.named).names;
  const auto count = static_cast<Vertex>(part.own_count() + known.size());
  if (names.is_text()) {
    TextNamesBuilder all;
    for (Vertex index = 0; index < part.own_count(); ++index) all.add(names.text_of(index));
    for (const std::string& name : known) all.add(name);
    return only_names(all.finish(), count);
  }
  std::vector<std::int64_t> all(names.numbers.begin(), names.numbers.end());
  for (const std::string& name : known) all.push_back(whole_number(name).value_or(0));
  std::sort(all.begin(), all.end());
  return only_names(names_from(std::move(all)), count);
}

/// Collective: calls take(index) at each row of an own vertex. A row that no rank takes is an
/// error.
template <std::invocable<Vertex> Take>
void for_own_rows(const Part& part, const std::string& path, const Graph& known, VertexRows& rows,
                  const Take& take) {
  Ranks& ranks = *part.ranks;
  // Each line has a rank that hears whether it was taken.
  Mail<std::uint64_t> taken(ranks.size());
  std::vector<std::uint64_t> doubtful;
  TextNamesBuilder doubted;
  rows.on_unknown([&](std::string_view name) {
    if (rows.line() % ranks.size() != ranks.rank()) return;
    doubtful.push_back(rows.line());
    doubted.add(name);
  });
  const VertexNames& own = parts_of(part.named).names;
  while (const auto vertex = rows.next()) {
    const std::optional<Vertex> index =
        own.is_text() ? vertex
                      : own.find_number(parts_of(known).names.number_of(*vertex), part.own_count());
    if (!index || *index >= part.own_count()) continue;
    taken[rows.line() % ranks.size()].push_back(rows.line());
    take(*index);
  }
  const Inbox<std::uint64_t> heard = deliver(ranks, taken);
  std::vector<std::uint64_t> lines;
  for (const auto list : heard.from) lines.insert(lines.end(), list.begin(), list.end());
  std::sort(lines.begin(), lines.end());
  for (Vertex at = 0; at < doubtful.size(); ++at) {
    if (std::binary_search(lines.begin(), lines.end(), doubtful[at])) continue;
    fail_at(path, doubtful[at],
            {"found ", cite(doubted.finish().name(at)),
             ", expected the name of a vertex of the graph; correct the line or remove it"});
  }
}

}  // namespace detail::mpi

namespace distributed {

/// Collective: a weight for each own vertex, from `vertex weight` lines.
inline std::vector<double> read_weights(const std::filesystem::path& path, const Graph& graph,
                                        const TableOptions& options = {}) {
  const detail::mpi::Part& part = detail::mpi::part_of(graph);
  return part.ranks->guarded([&] {
    const hunch::Graph known = detail::mpi::names_for_table(part, path.string());
    detail::WeightTable table(path.string(), known, options, part.own_count());
    for_own_rows(part, path.string(), known, table.rows, [&](Vertex index) { table.take(index); });
    return std::move(table.weights);
  });
}

/// Collective: the class of each own vertex, from `vertex label` lines, and the names of all
/// classes.
inline Labels read_labels(const std::filesystem::path& path, const Graph& graph,
                          const TableOptions& options = {}) {
  const detail::mpi::Part& part = detail::mpi::part_of(graph);
  return part.ranks->guarded([&] {
    const hunch::Graph known = detail::mpi::names_for_table(part, path.string());
    detail::LabelTable table(path.string(), known, options, part.own_count());
    for_own_rows(part, path.string(), known, table.rows, [&](Vertex index) { table.take(index); });
    std::vector<std::string> classes(table.classes.size());
    for (Label label = 0; label < table.classes.size(); ++label)
      classes[label] = table.classes.name(label);
    for (const std::string& name : part.ranks->joined(classes)) table.classes.intern(name);
    Labels labels;
    labels.names = table.finish();
    labels.of_vertex = std::move(table.labels);
    for (std::string& note : part.ranks->joined(table.notes)) {
      if (std::ranges::count(labels.notes, note) == 0) labels.notes.push_back(std::move(note));
    }
    return labels;
  });
}

}  // namespace distributed
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
