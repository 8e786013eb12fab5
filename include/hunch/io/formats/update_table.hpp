// Turns the rows of a table into batches of updates.
#pragma once

#include <cfloat>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>

#include "hunch/core/lazy.hpp"
#include "hunch/io/bytes/input.hpp"
#include "hunch/io/formats/update_form.hpp"
#include "hunch/io/name_index.hpp"
#include "hunch/io/update_source.hpp"

namespace hunch::detail {

HUNCH_LAZY class UpdateTable final : public UpdateSource {
 public:
  UpdateTable(const std::string& path, const Graph& graph, const UpdateOptions& options)
      : input_(path),
        is_live_(!is_regular_file(path)),
        reader_(std::move(input_.stream())),
        graph_(graph),
        index_(graph),
        options_(options),
        decimals_(options.table.decimal),
        vertices_(graph.vertex_count()) {
    require_range(options.batch >= 1, "the batch", 0, "1 or more lines");
    require_range(options.window.value_or(0) >= 0, "the window", options.window.value_or(0),
                  "0 or more");
  }

  std::optional<Batch> next() override {
    if (!form_) find_form();
    Batch batch;
    std::size_t lines = 0;
    while (lines < options_.batch) {
      const auto line = reader_.next_line();
      if (!line) break;
      lines += take(*line, batch) ? 1 : 0;
    }
    decimals_.check(reader_.name(), separator_);
    for (const std::string& note : input_.take_notes()) notes_.push_back(note);
    expire(batch);
    return lines == 0 ? std::nullopt : std::optional(std::move(batch));
  }

  const std::vector<std::string>& notes() const override { return notes_; }

 private:
  // A live pipe is sampled no further than its first batch, which has to be waited for anyway.
  HUNCH_COLD Table plan() {
    constexpr std::size_t most_rows = 1000;
    TableRequest request;
    request.options = options_.table;
    request.suffix = extension(input_.path());
    request.graph = &index_;
    const std::size_t wanted = options_.batch < most_rows ? options_.batch : most_rows;
    for (request.rows = is_live_ ? wanted : 0;; ++request.rows) {
      Table table = TablePlanner::plan(reader_, request);
      const bool may_be_title = table.rows.size() == 1 && table.rows[0].size() == 1;
      if (!is_live_ || (!table.rows.empty() && !may_be_title) || request.rows > wanted + 5)
        return table;
    }
  }

  HUNCH_COLD void find_form() {
    const Table table = plan();
    notes_ = table.notes;
    separator_ = table.separator;
    marks_ = table.marks;
    form_ = find_update_form(reader_, table, graph_, index_, notes_);
    const bool timed = form_->time != no_column;
    if (options_.window && !timed && !table.rows.empty())
      reader_.fail(table.rows[0].line,
                   {"a window needs 'u v time' events, and these have no time"});
    if (timed && !table.has_header() && !options_.window && graph_.weighted()) {
      add_note(notes_, {"took the third column for a time; if it is a weight, put the line ",
                        header_line("source target weight", separator_), " at the top"});
    }
    skip_to_line(reader_, table.head_end + 1);
  }

  // A row may start as a comment does, where it starts with a name.
  bool is_skipped(std::string_view line) {
    if (!is_filler(line)) return false;
    if (form_->source != 0 || !is_marked(line) || !fields_.split(line, separator_) ||
        fields_.size() != form_->width)
      return true;
    if (marks_ == Marks::name || index_.has(fields_[0])) return false;
    if (marks_ == Marks::comment) return true;
    reader_.fail({cite(line),
                  " may be a comment or an edge; put the name in quotes for an "
                  "edge, or a space after the mark for a comment"});
  }

  // Nothing if the row has no such field.
  std::optional<double> number_in(std::size_t column) {
    if (fields_[column].empty()) return std::nullopt;
    if (const auto value = decimals_.parse(fields_[column], reader_.line())) return value;
    reader_.fail({"found ", cite(fields_[column]), ", expected a finite number"});
  }

  // False for a line that holds no update.
  bool take(std::string_view line, Batch& batch) {
    if (is_skipped(line)) return false;
    const UpdateForm& form = *form_;
    if (!fields_.split(line, separator_)) reader_.fail({misplaced_quote});
    const bool has_action = form.action != no_column;
    const auto kind = has_action ? update_kind(fields_[form.action]) : Update::Kind::insert;
    const bool lacks_value = (kind == Update::Kind::reweigh && fields_[form.weight].empty()) ||
                             (form.time != no_column && fields_[form.time].empty());
    const bool stray_sign = !has_action && (fields_[0] == "+" || fields_[0] == "-");
    if (!kind || fields_[form.source].empty() || fields_[form.target].empty() ||
        fields_.size() > form.width || lacks_value || stray_sign)
      reader_.fail({"found ", cite(line), ", expected ", form.expected()});
    const std::optional<double> weight = number_in(form.weight);
    const std::optional<double> time = number_in(form.time);

    const bool adds = kind == Update::Kind::insert;
    if (adds && !weight && graph_.weighted() && !options_.ignore_weights) {
      if (form.needs_weight)
        reader_.fail(
            {"found no weight in ", cite(line), "; complete the line, or say --unweighted"});
      if (!std::exchange(lacks_weights_, true))
        add_note(notes_,
                 {"gave the weight 1 to new edges without one, from line ", reader_.line()});
    }
    const Vertex source = vertex_of(fields_[form.source], adds, batch);
    Update update{*kind, source, vertex_of(fields_[form.target], adds, batch)};
    if (time) note_event(update, *time);
    if (kind != Update::Kind::remove && options_.ignore_weights) {
      if (!adds) update.weight = 1;
    } else if (kind != Update::Kind::remove) {
      if (!graph_.weighted() && weight.value_or(1) != 1)
        reader_.fail(
            {"found a weight, and the graph has none; say --weighted, or --unweighted to ignore "
             "it"});
      update.weight = weight;
    }
    batch.updates.push_back(update);
    return true;
  }

  Vertex vertex_of(std::string_view text, bool adds, Batch& batch) {
    if (const auto known = index_.find(text)) return *known;
    const bool numbered = !parts_of(graph_).names.is_text();
    const auto number = numbered ? whole_number(text) : std::nullopt;
    if (numbered && !number && graph_.vertex_count() > 0)
      reader_.fail({"found the name ", cite(text), ", expected a whole number like the graph's"});
    std::string name = number ? std::to_string(*number) : as_utf8(text);
    if (!number && name != text && !std::exchange(has_1252_, true))
      add_note(notes_, {"read names as Windows-1252, such as ", cite(name)});
    if (const Vertex found = added_.find(name); found != no_vertex)
      return graph_.vertex_count() + found;
    if (!adds) return no_vertex;
    added_.intern(name);
    reader_.require_room(added_.bytes(), reader_.line());
    batch.new_names.push_back(std::move(name));
    return vertices_++;
  }

  void note_event(const Update& update, double time) {
    if (!options_.window) return;
    if (time < newest_)
      reader_.fail(
          {"the time ", number_text(time),
           " is before that of an earlier line; a window needs events in order, so sort them"});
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

  Input input_;
  bool is_live_;
  TextReader reader_;
  Graph graph_;
  NameIndex index_;
  UpdateOptions options_;
  DecimalReader decimals_;
  Vertex vertices_;
  Fields fields_;
  char separator_ = ' ';
  Marks marks_ = Marks::comment;
  std::optional<UpdateForm> form_;
  std::vector<std::string> notes_;
  bool has_1252_ = false;
  bool lacks_weights_ = false;
  NameTable added_;
  std::deque<std::pair<double, std::uint64_t>> events_;
  std::unordered_map<std::uint64_t, std::size_t> live_events_;
  double newest_ = -DBL_MAX;
};

}  // namespace hunch::detail
