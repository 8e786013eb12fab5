// Writes a row for each vertex to one file, in the order of the ids.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/distributed/graph.hpp"
#include "hunch/io/bytes/output.hpp"

namespace hunch::distributed {

/// Collective. print(index, text) appends the row of an own vertex, with its line end. The first
/// rank writes `header` and the rows, a few at a time, to a file that appears whole or not at all.
template <std::invocable<Vertex, std::string&> Print>
void write_rows(const Graph& graph, const std::filesystem::path& path, std::string_view header,
                const Print& print) {
  namespace mpi = detail::mpi;
  constexpr Id window = 1 << 17;
  const mpi::Part& part = mpi::part_of(graph);
  mpi::Ranks& ranks = *part.ranks;
  ranks.guarded([&] {
    std::optional<detail::Output> output;
    if (ranks.rank() == 0) output.emplace(path.string()).write(header);
    // All the ranks print at once, and then take turns.
    std::vector<char> printed;
    std::vector<std::size_t> ends((graph.vertex_count() / window) + 1);
    std::string text;
    for (Vertex index = 0; index < graph.own_count(); ++index) {
      text.clear();
      print(index, text);
      mpi::pack(printed, static_cast<std::uint32_t>(graph.id(index) % window));
      mpi::pack(printed, std::string_view(text));
      ends[graph.id(index) / window] = printed.size();
    }
    std::size_t start = 0;
    for (const std::size_t end : ends) {
      std::vector<std::span<const char>> lists(ranks.size());
      if (end > start) lists[0] = std::span(printed).subspan(start, end - start);
      start = std::max(start, end);
      const mpi::Inbox<char> inbox = deliver_bytes(ranks, lists);
      if (!output) continue;
      std::vector<std::string_view> rows(std::min(window, graph.vertex_count()));
      for (std::span<const char> rest : inbox.from) {
        while (!rest.empty()) {
          const auto place = mpi::unpack<std::uint32_t>(rest);
          rows[place] = mpi::unpack<std::string_view>(rest);
        }
      }
      text.clear();
      for (const std::string_view row : rows) text += row;
      output->write(text);
    }
    ranks.meet();
    if (output) output->commit();
  });
}

}  // namespace hunch::distributed

#include "hunch/core/restore_macros.inc"
