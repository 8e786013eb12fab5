// Each rank parses its slices of one edge list or of several, with one machine's parser.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hunch/distributed/io/edge_table.hpp"
#include "hunch/distributed/io/shards.hpp"
#include "hunch/distributed/io/spelling.hpp"
#include "hunch/distributed/layout/owners.hpp"

namespace hunch::detail::mpi {

class EdgeLists {
 public:
  /// Collective. `name` stands for all the `paths` in a message.
  HUNCH_COLD static LooseEdges read(Ranks& ranks, const std::vector<std::string>& paths,
                                    const std::string& name, const ReadOptions& options,
                                    const Team& team) {
    const std::vector<Slice> slices = slices_of(ranks, paths);
    for (bool seeks = true;; seeks = false) {
      EdgeLists lists(ranks, paths, name, options, team);
      lists.parse(slices, seeks);
      // A quoted field may hold a line break, and then no rank can tell where a row starts.
      if (ranks.any(seeks && lists.failure_.find("quote is never closed") != std::string::npos))
        continue;
      lists.place_lines(slices);
      return lists.finish();
    }
  }

 private:
  /// The first name that is no number.
  struct Word {
    std::string text;
    std::string file;
    std::uint64_t line = 0;
    bool in_first_slice = false;
  };

  EdgeLists(Ranks& ranks, const std::vector<std::string>& paths, const std::string& name,
            const ReadOptions& options, const Team& team)
      : ranks_(ranks), paths_(paths), name_(name), options_(options), team_(team) {}

  HUNCH_COLD void parse(const std::vector<Slice>& slices, bool seeks) {
    try {
      for (; done_ < slices.size(); ++done_) parse_slice(slices[done_], seeks);
    } catch (const InputError& error) {
      failure_ = error.what();
    }
  }

  HUNCH_COLD void parse_slice(const Slice& slice, bool seeks) {
    const std::string& path = paths_[slice.shard];
    counts_from_slice_ = false;
    EdgeTable file(path, options_, paths_.size() > 1);
    if (file.format != Format::edge_list)
      fail_at(path, 0, {"is no plain edge list, and only such can be read as shards"});
    undirected_ = undirected_ || SnapHeader(file.table).undirected || file.layout.undirected;
    const std::size_t first_block = parsed_.blocks.size();
    const EdgeIndex before = parsed_.edge_count;
    Notes counted;
    lines_ = 0;
    if (slice.end - slice.begin == slice.size) {
      parse_edge_rows(*file.reader, file.layout, team_, parsed_, counted);
    } else {
      head_ = file.reader->line();
      counts_from_slice_ = true;
      const bool cuts = seeks && file.can_seek;
      std::unique_ptr<Source> source;
      if (cuts) source = std::make_unique<SliceSource>(path, slice, head_);
      if (!cuts) source = std::make_unique<DealtSource>(*file.reader, slice);
      // The reader behind a dealt one knows the true lines, so its errors need no mending.
      TextReader reader(ByteStream(std::move(source), cut_name));
      file_name_ = file.reader->name();
      parse_edge_rows(reader, file.layout, team_, parsed_, counted);
      lines_ = cuts ? reader.line() : 0;
    }
    for (std::size_t at = first_block; at < parsed_.blocks.size() && word_.line == 0; ++at) {
      const ParsedBlock& block = parsed_.blocks[at];
      if (block.words == 0) continue;
      word_ = {block.first_word, file.reader->name(),
               block.first_word_line + (counts_from_slice_ ? head_ : 0), done_ == 0};
    }
    if (parsed_.edge_count > before && file.layout.weighted()) weighted_file_ = path;
    if (parsed_.edge_count > before && !file.layout.weighted() && !file.layout.optional_weights)
      unweighted_file_ = path;
    has_optional_weights_ = has_optional_weights_ || file.layout.optional_weights;
    if (slice.begin > 0) return;
    const RowLayout& layout = file.layout;
    if (options_.columns.empty() && file.table.has_header()) {
      is_reordered_ = is_reordered_ || layout.source != 0 || layout.target != 1 ||
                      (layout.weight != 2 && layout.weight != no_column);
    } else if (options_.columns.empty() && !file.table.rows.empty()) {
      headless_file_ = path;
    }
    for (const std::string& note : file.input.take_notes()) file.notes.push_back(note);
    for (const std::string& note : file.notes) {
      if (slice.shard == 0) notes_.push_back(note);
      if (slice.shard > 0 && shard_notes_.size() < most_shard_notes)
        shard_notes_.push_back(std::string(base_name(path)) + ": " + note);
    }
    if (paths_.size() == 1) snap_ = SnapHeader(file.table);
  }

  /// A slice counts its lines from 1. This adds those that earlier ranks have read of its file.
  HUNCH_COLD void place_lines(const std::vector<Slice>& slices) {
    struct Tail {
      std::size_t shard;
      std::uint64_t lines;
    };
    const std::vector<Tail> tails =
        ranks_.from_each(slices.empty() ? Tail{0, 0} : Tail{slices.back().shard, lines_});
    std::uint64_t earlier = 0;
    for (std::size_t rank = 0; rank < ranks_.rank() && !slices.empty(); ++rank)
      earlier += tails[rank].shard == slices[0].shard ? tails[rank].lines : 0;
    if (word_.line > 0 && word_.in_first_slice) word_.line += earlier;
    if (failure_.empty()) return;
    if (!failure_.starts_with(cut_name)) throw InputError(failure_);
    std::string_view rest =
        std::string_view(failure_).substr(std::string_view(cut_name).size() + 1);
    const auto line = parse_number<std::uint64_t>(take_digits(rest));
    throw InputError(file_name_, line ? *line + head_ + (done_ == 0 ? earlier : 0) : 0,
                     std::string(rest.substr(line ? 2 : 1)));
  }

  HUNCH_COLD LooseEdges finish() {
    const EdgeIndex rows = ranks_.sum(parsed_.edge_count);
    if (ranks_.any(is_reordered_) && !headless_file_.empty()) {
      fail_at(headless_file_, 0,
              {"has no header, and that of another shard puts the columns in another order; say "
               "which by number, with --columns"});
    }
    LooseEdges loose;
    loose.facts.weighted = is_weighted(rows);
    note_lines(rows, loose.facts.weighted);
    refuse_stray_words(rows);
    const std::size_t edge_blocks = parsed_.blocks.size();
    const std::optional<std::uint64_t> listed = read_vertex_file(rows);
    loose.facts.directed = options_.directed.value_or(!ranks_.any(undirected_));

    GraphParts spelt;
    const Vertex count = name_vertices(parsed_, Names::text, name_, team_, spelt);
    Numbering numbering = number_spelt(ranks_, spelt.names, count, options_.names, name_);
    loose.directory = numbering.directory;
    loose.ids = std::move(numbering.ids);
    const Id vertices = loose.directory.layout.size();
    if (listed) check_listed(edge_blocks, loose);
    loose.blocks = parsed_.take_edges();
    loose.blocks.resize(edge_blocks);
    if (snap_ && snap_->nodes && *snap_->nodes != vertices)
      add_note(notes_,
               {"the header says ", *snap_->nodes, " nodes, and the edges name ", vertices});
    if (listed) check_property(properties_, properties_.vertices, vertices, "vertices", name_);
    // One rank's examples of odd names will do.
    if (ranks_.meet(spelt.notes.empty() ? 0 : ranks_.rank() + 1) == ranks_.rank() + 1)
      notes_.insert(notes_.end(), spelt.notes.begin(), spelt.notes.end());
    loose.facts.notes = all_notes();
    if (snap_ && snap_->edges) loose.check = declared_count(*snap_, rows);
    return loose;
  }

  /// Those of the first shard, and a few that only later ones have.
  HUNCH_COLD Notes all_notes() const {
    Notes notes = ranks_.joined(notes_);
    const std::size_t most = notes.size() + most_shard_notes;
    for (const std::string& note : ranks_.joined(shard_notes_)) {
      const auto repeats = [&](const std::string& earlier) { return note.ends_with(earlier); };
      if (notes.size() < most && std::ranges::none_of(notes, repeats)) notes.push_back(note);
    }
    return notes;
  }

  HUNCH_COLD bool is_weighted(EdgeIndex rows) const {
    const bool weighted = ranks_.any(!weighted_file_.empty());
    if (weighted && !unweighted_file_.empty()) {
      fail_at(unweighted_file_, 0,
              {"has no weights, and other shards have; add them, or say --unweighted"});
    }
    if (rows > 0 && !options_.weight.empty() && ranks_.sum(parsed_.counts.weights) == 0)
      WeightChoice(options_).fail_absent(name_);
    return weighted || options_.weighted == true;
  }

  /// The parser's own notes, for the counts of all the ranks and no more text.
  HUNCH_COLD void note_lines(EdgeIndex rows, bool weighted) {
    ParsedEdges all;
    all.edge_count = rows;
    for (const auto field : {&LineCounts::comments, &LineCounts::marked, &LineCounts::weights,
                             &LineCounts::repeated_headers})
      all.counts.*field = ranks_.sum(parsed_.counts.*field);
    RowLayout layout;
    layout.optional_weights = ranks_.any(has_optional_weights_);
    layout.weight = weighted ? 2 : no_column;
    if (ranks_.rank() > 0) return;
    TextReader nothing(ByteStream(std::make_unique<SliceSource>(paths_[0], Slice{}, 0), name_));
    parse_edge_rows(nothing, layout, Team(1), all, notes_);
    if (rows == 0) add_note(notes_, {"the file has no edges"});
  }

  /// A few words among numbers are more likely damage than names.
  HUNCH_COLD void refuse_stray_words(EdgeIndex rows) const {
    std::uint64_t words = 0;
    for (const ParsedBlock& block : parsed_.blocks) words += block.words;
    words = ranks_.sum(words);
    if (word_.line == 0 || options_.names == Names::text ||
        (options_.names != Names::numbers && words >= rows))
      return;
    fail_at(word_.file, word_.line,
            {"found the name ", cite(word_.text),
             ", expected a whole number like the others; correct it, or say --names text"});
  }

  /// Graphalytics lists the vertices beside the edges. Returns how many lines this rank took.
  HUNCH_COLD std::optional<std::uint64_t> read_vertex_file(EdgeIndex rows) {
    if (paths_.size() > 1) return std::nullopt;
    const Input input(paths_[0], options_.member);
    if (extension(input.path()) != "e") return std::nullopt;
    properties_ = read_properties(input);
    check_property(properties_, properties_.edges, rows, "edges", name_);
    undirected_ = undirected_ || properties_.undirected;
    std::optional<ByteStream> stream = input.sibling(".v");
    if (ranks_.any(stream.has_value()) != stream.has_value())
      fail_at(name_, 0, {"has its .v file beside it on some ranks only"});
    if (!stream) return std::nullopt;
    TextReader whole(std::move(*stream));
    vertex_file_ = whole.name();
    const char separator = sample_table(whole, {}).separator;
    const Slice slice{0, ranks_.rank(), ranks_.rank() + 1, ranks_.size()};
    TextReader list(ByteStream(std::make_unique<DealtSource>(whole, slice), whole.name()));
    const EdgeIndex before = parsed_.edge_count;
    BlockLoop::run(list, VertexFileParser(list, separator), team_, parsed_);
    return parsed_.edge_count - before;
  }

  /// The blocks from `first` on are the vertex file's, and must name every vertex.
  HUNCH_LIGHT void check_listed(std::size_t first, const LooseEdges& loose) const {
    const Layout& layout = loose.directory.layout;
    Mail<Id> mail(ranks_.size());
    for (std::size_t at = first; at < parsed_.blocks.size(); ++at) {
      for (const Arc loop : parsed_.blocks[at].edges.arcs)
        mail[layout.rank_of(loose.ids[loop.source])].push_back(loose.ids[loop.source]);
    }
    const Inbox<Id> inbox = deliver(ranks_, mail);
    std::string is_listed(layout.own_count(), '\0');
    for (const std::span<const Id> ids : inbox.from) {
      for (const Id id : ids) is_listed[id - layout.first()] = 1;
    }
    const std::size_t lacking = is_listed.find('\0');
    if (lacking == std::string::npos) return;
    fail_at(name_, 0,
            {"an edge names the vertex ",
             cite(loose.directory.names.name(static_cast<Vertex>(lacking))), ", which ",
             vertex_file_, " does not list; add it there"});
  }

  /// SNAP's count is of lines in most files, and of distinct or undirected edges in some.
  std::function<void(const Facts&)> declared_count(const SnapHeader& snap, EdgeIndex rows) const {
    return [name = name_, line = snap.line, declared = *snap.edges, rows](const Facts& facts) {
      if (declared == rows || declared == facts.edges || 2 * declared == rows + facts.loops ||
          2 * declared == rows)
        return;
      fail_at(name, line,
              {"the header declares ", declared, " edges, and the file has ", rows,
               rows < declared ? "; get the whole file, or correct the header"
                               : "; correct the header"});
    };
  }

  /// What a slice's reader is called until its lines are placed. No path holds this letter.
  static constexpr const char* cut_name = "/\x01";
  static constexpr std::size_t most_shard_notes = 8;

  Ranks& ranks_;
  const std::vector<std::string>& paths_;
  const std::string& name_;
  const ReadOptions& options_;
  const Team& team_;
  ParsedEdges parsed_;
  Notes notes_;
  Notes shard_notes_;
  bool is_reordered_ = false;
  std::string headless_file_;
  std::optional<SnapHeader> snap_;
  GraphProperties properties_;
  std::string vertex_file_;
  bool undirected_ = false;
  bool has_optional_weights_ = false;
  std::string weighted_file_;
  std::string unweighted_file_;
  Word word_;
  /// Of the slice at hand: how many came before it, its file, the lines above its file's edges, and
  /// its own lines.
  std::size_t done_ = 0;
  std::string file_name_;
  std::uint64_t head_ = 0;
  std::uint64_t lines_ = 0;
  bool counts_from_slice_ = false;
  std::string failure_;
};

}  // namespace hunch::detail::mpi
