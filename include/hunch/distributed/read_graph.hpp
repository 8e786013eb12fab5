// Reads a distributed graph, each rank its own part of the files.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <filesystem>
#include <string>
#include <vector>

#include "hunch/distributed/io/edge_lists.hpp"
#include "hunch/distributed/io/stored.hpp"
#include "hunch/io/read_graph.hpp"

namespace hunch {
namespace detail::mpi {

/// For the formats that cannot be read in parts.
HUNCH_COLD inline LooseEdges read_on_first_rank(Ranks& ranks, const std::string& path,
                                                ReadOptions options, const Team& team) {
  options.threads = static_cast<int>(team.size());
  const Graph whole = ranks.rank() == 0 ? read_graph(path, options) : Graph();
  const VertexNames& names = parts_of(whole).names;
  LooseEdges loose{.directory = counting_directory(ranks, ranks.meet(whole.vertex_count()))};
  loose.facts.directed = !ranks.any(!whole.directed());
  loose.facts.weighted = ranks.any(whole.weighted());
  loose.facts.merged_edges = ranks.sum(whole.merged_edge_count() - parts_of(whole).repeats.size());
  loose.facts.notes = ranks.joined(whole.notes());
  if (ranks.size() > 1) {
    loose.facts.notes.emplace_back(
        "one rank read all of it; only edge lists and plain .hunch files are read in parts");
  }
  const auto share_names = [&]<NameKey Key>(std::vector<Key> keys) {
    Mail<char> mail(ranks.size());
    for (Vertex vertex = 0; vertex < whole.vertex_count(); ++vertex)
      pack(mail[loose.directory.layout.rank_of(vertex)], key_of<Key>(names, vertex));
    Inbox<char> inbox = deliver(ranks, mail);
    while (!inbox.from[0].empty()) keys.push_back(unpack<Key>(inbox.from[0]));
    loose.directory.names = names_from(std::move(keys));
  };
  if (ranks.any(names.is_text())) {
    share_names(std::vector<std::string_view>());
  } else {
    share_names(std::vector<std::int64_t>());
  }
  loose.blocks =
      blocks_of_graph(whole, whole.weighted(), team, [](Edge& /*edge*/) { return true; });
  list_ids(loose, team);
  return loose;
}

HUNCH_COLD inline LooseEdges read_stored(Ranks& ranks, const std::string& path,
                                         const ReadOptions& options, const Team& team) {
  if (!options.weight.empty() && options.weight != "weight")
    fail_at(path, 0, {"has no named attributes, so leave --weight out"});
  LooseEdges loose = StoredPart::read(ranks, path, team);
  if (options.weighted == false) loose.facts.weighted = false;
  if (options.directed == true && !loose.facts.directed) add_opposites(loose);
  loose.facts.directed = options.directed.value_or(loose.facts.directed);
  return loose;
}

HUNCH_COLD inline LooseEdges read_files(Ranks& ranks, const std::vector<std::string>& given,
                                        const ReadOptions& options, const Team& team) {
  if (given.empty()) throw UsageError("there is no file to read");
  if (options.columns.size() == 1 || options.columns.size() > 3)
    throw UsageError("--columns takes a source, a target and perhaps a weight");
  if (!options.weight.empty() && (options.weighted == false || options.columns.size() == 3))
    throw UsageError("--weight goes neither with --unweighted nor with a third of --columns");
  std::vector<std::string> paths;
  for (const std::string& path : given) {
    for (std::string& shard : shards_of(path)) paths.push_back(std::move(shard));
  }
  if (ranks.meet(paths.size()) != paths.size())
    fail_at(given[0], 0, {"is not the same on all the ranks; put it on a shared file system"});
  if (paths.size() > 1) return EdgeLists::read(ranks, paths, given[0], options, team);

  enum Way : std::uint8_t { unseen, as_list, as_stored, whole };
  Way way = unseen;
  if (ranks.rank() == 0 && !is_regular_file(paths[0])) {
    way = whole;
  } else if (ranks.rank() == 0) {
    const EdgeTable file(paths[0], options, false);
    way = file.format == Format::edge_list ? as_list : whole;
    if (file.format == Format::hunch && file.input.is_plain_file()) way = as_stored;
  }
  way = static_cast<Way>(ranks.meet(way));
  if (way == as_list) return EdgeLists::read(ranks, paths, paths[0], options, team);
  if (way == as_stored) return read_stored(ranks, paths[0], options, team);
  return read_on_first_rank(ranks, paths[0], options, team);
}

}  // namespace detail::mpi

namespace distributed {

/// Collective. The paths are shards of one edge list. Throws InputError on every rank, which names
/// the file and the line.
inline Graph read_shards(MPI_Comm communicator, const std::vector<std::string>& paths,
                         const ReadOptions& options = {}) {
  const auto collect = [&](detail::mpi::Ranks& ranks, const detail::Team& team) {
    return detail::mpi::read_files(ranks, paths, options, team);
  };
  return detail::mpi::make_graph(communicator, options.threads, collect);
}

/// Collective. The path is a file, a folder of shards, or a pattern such as "edges/part-*.gz".
inline Graph read_graph(MPI_Comm communicator, const std::filesystem::path& path,
                        const ReadOptions& options = {}) {
  return read_shards(communicator, {path.string()}, options);
}

}  // namespace distributed
}  // namespace hunch

#include "hunch/core/restore_macros.inc"
