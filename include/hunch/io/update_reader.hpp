// Reads batches of updates from a file or a pipe: "+ u v [w]" and "- u v" lines (also a, d, and u
// for a new weight), or "u v time" events with an optional sliding window.
#pragma once

#include <deque>
#include <filesystem>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>

#include "hunch/graph/update.hpp"
#include "hunch/io/vertex_table.hpp"

namespace hunch {

struct UpdateOptions {
  /// The lines in a batch.
  std::size_t batch = 1000;
  /// For events: an edge is removed once its last event is this much older than the newest.
  std::optional<double> window{};
  /// Reads past the weights, for a graph that has none.
  bool ignore_weights = false;
  TableOptions table{};
};

class UpdateReader {
 public:
  /// Names are those of `graph`; any other in an insertion is a new vertex.
  UpdateReader(const std::filesystem::path& path, const Graph& graph,
               const UpdateOptions& options = {})
      : reader_(std::move(detail::Input(path.string()).stream())),
        graph_(graph),
        index_(graph),
        options_(options),
        decimals_(options.table.decimal),
        vertices_(graph.vertex_count()) {
    detail::require_range(options.batch >= 1, "the batch", 0, "1 or more lines");
    detail::require_range(options.window.value_or(0) >= 0, "the window", options.window.value_or(0),
                          "0 or more");
  }

  /// Nothing at the end. A bad line throws InputError, and none of its batch is returned.
  std::optional<Batch> next() {
    Batch batch;
    std::size_t lines = 0;
    while (lines < options_.batch) {
      const auto line = reader_.next_line();
      if (!line) break;
      lines += take(*line, batch) ? 1 : 0;
    }
    decimals_.check(reader_.name(), separator_.value_or(' '));
    if (!started_ && first_odd_line_ != 0) reader_.fail(first_odd_line_, odd_line_);
    expire(batch);
    return lines == 0 ? std::nullopt : std::optional(std::move(batch));
  }

 private:
  struct Columns {
    std::size_t action = 0;
    std::size_t source = 1;
    std::size_t target = 2;
    /// The weight, or an event's time.
    std::size_t value = 3;
    std::size_t width = 4;
  };

  static std::optional<Update::Kind> kind_of(std::string_view word) {
    const std::string lower = detail::lowercase(word);
    if (detail::is_one_of(lower, "+ a add insert")) return Update::Kind::insert;
    if (detail::is_one_of(lower, "- d delete remove")) return Update::Kind::remove;
    return detail::is_one_of(lower, "u update") ? std::optional(Update::Kind::reweigh)
                                                : std::nullopt;
  }

  // A pipe cannot be sampled ahead, so the first row decides the form. True if this is that row.
  bool find_form(std::string_view line) {
    if (line.starts_with("sep=") && line.size() == 5) {
      options_.table.separator = line.back();
      return false;
    }
    if (columns_) return true;
    const bool by_blanks = line.size() > 1 && detail::is_blank(line[1]) &&
                           kind_of(line.substr(0, 1)) &&
                           line.find_first_of("\t\"") == std::string_view::npos;
    separator_ =
        options_.table.separator.value_or(by_blanks ? ' ' : detail::guess_separator({line}));
    const detail::SampleRow row = detail::split_row(line, *separator_, 0);
    if (detail::names_both_ends(row)) {
      const std::size_t action = detail::find_column(row, "op action operation change type");
      const std::size_t value = action == detail::no_column
                                    ? detail::find_column(row, "time timestamp t")
                                    : detail::weight_column(row);
      columns_ = {action, detail::source_column(row), detail::target_column(row), value,
                  row.fields.size()};
      return false;
    }
    if (kind_of(row[0]) && row.fields.size() >= 3) columns_ = Columns{};
    if (!columns_ && row.fields.size() == 3 && detail::is_number(row[2]))
      columns_ = {detail::no_column, 0, 1, 2, 3};
    if (columns_) return true;
    // A title has no number in it; anything else is a bad update.
    odd_line_ = "found " + detail::in_quotes(line) +
                ", expected '+ u v [w]', '- u v', 'u u v w' or 'u v time'";
    if (first_odd_line_ != 0 || kind_of(row[0]) || detail::is_number(row[0]) ||
        detail::is_number(row[1]))
      reader_.fail(odd_line_);
    first_odd_line_ = reader_.line();
    return false;
  }

  // False for a line that holds no update.
  bool take(std::string_view line, Batch& batch) {
    if (detail::is_comment(line) || line.find_first_not_of(" \t,;") == std::string_view::npos ||
        !find_form(line))
      return false;
    started_ = true;
    const Columns columns = columns_.value_or(Columns{});
    if (!fields_.split(line, separator_.value_or(' '))) reader_.fail(detail::misplaced_quote);
    const bool event = columns.action == detail::no_column;
    if (!event && options_.window)
      reader_.fail("a window needs 'u v time' events, and these are updates");
    const auto kind = event ? Update::Kind::insert : kind_of(fields_[columns.action]);
    const std::string_view text = fields_[columns.value];
    const bool lacks_value =
        text.empty() && (kind == Update::Kind::reweigh ||
                         (event && (columns.value != detail::no_column || options_.window)));
    if (!kind || fields_[columns.source].empty() || fields_[columns.target].empty() ||
        fields_.size() > columns.width || lacks_value) {
      reader_.fail(
          "found " + detail::in_quotes(line) +
          (event ? ", expected 'u v time'" : ", expected '+ u v [w]', '- u v' or 'u u v w'"));
    }
    const std::optional<double> value =
        text.empty() ? std::nullopt : decimals_.parse(text, reader_.line());
    if (!text.empty() && !value)
      reader_.fail("found " + detail::in_quotes(text) + ", expected a finite number");

    const bool adds = kind == Update::Kind::insert;
    const Vertex source = vertex_of(fields_[columns.source], adds, batch);
    Update update{*kind, source, vertex_of(fields_[columns.target], adds, batch)};
    if (event) {
      note_event(update, value.value_or(0));
    } else if (kind != Update::Kind::remove && options_.ignore_weights) {
      if (!adds) update.weight = 1;
    } else if (kind != Update::Kind::remove) {
      if (!graph_.weighted() && value.value_or(1) != 1)
        reader_.fail(
            "found a weight, and the graph has none; say --weighted, or --unweighted to ignore it");
      update.weight = value;
    }
    batch.updates.push_back(update);
    return true;
  }

  Vertex vertex_of(std::string_view text, bool adds, Batch& batch) {
    if (const auto known = index_.find(text)) return *known;
    const bool numbered = !graph_.parts().names.is_text();
    const auto number = numbered ? detail::whole_number(text) : std::nullopt;
    if (numbered && !number && graph_.vertex_count() > 0)
      reader_.fail("found the name " + detail::in_quotes(text) +
                   ", expected a whole number like the graph's");
    std::string name = number ? std::to_string(*number) : detail::as_utf8(text);
    if (const auto found = added_.find(name); found != added_.end()) return found->second;
    if (!adds) return no_vertex;
    added_.emplace(name, vertices_);
    batch.new_names.push_back(std::move(name));
    return vertices_++;
  }

  void note_event(const Update& update, double time) {
    if (!options_.window) return;
    if (time < newest_)
      reader_.fail(
          "the time " + detail::number_text(time) +
          " is before that of an earlier line; a window needs events in order, so sort them");
    newest_ = time;
    const auto [low, high] = std::minmax(update.source, update.target);
    const std::uint64_t key = graph_.directed()
                                  ? (std::uint64_t{update.source} << 32) | update.target
                                  : (std::uint64_t{low} << 32) | high;
    events_.emplace_back(time, key);
    ++live_events_[key];
  }

  void expire(Batch& batch) {
    for (; !events_.empty() && events_.front().first < newest_ - options_.window.value_or(0);
         events_.pop_front()) {
      const std::uint64_t key = events_.front().second;
      if (--live_events_[key] > 0) continue;
      live_events_.erase(key);
      batch.updates.push_back(
          {Update::Kind::remove, static_cast<Vertex>(key >> 32), static_cast<Vertex>(key)});
    }
  }

  detail::TextReader reader_;
  Graph graph_;
  detail::NameIndex index_;
  UpdateOptions options_;
  detail::DecimalReader decimals_;
  Vertex vertices_;
  detail::Fields fields_;
  std::optional<char> separator_;
  std::optional<Columns> columns_;
  bool started_ = false;
  std::uint64_t first_odd_line_ = 0;
  std::string odd_line_;
  std::unordered_map<std::string, Vertex> added_;
  std::deque<std::pair<double, std::uint64_t>> events_;
  std::unordered_map<std::uint64_t, std::size_t> live_events_;
  double newest_ = -DBL_MAX;
};

}  // namespace hunch
