// Says which of a table's columns is the source, the target and the weight.
#pragma once

#include <string>
#include <string_view>

#include "hunch/io/formats/edge_rows.hpp"
#include "hunch/io/formats/weight_choice.hpp"

namespace hunch::detail {

/// The column that a header names most plainly as a weight, beside the two ends; or no_column.
HUNCH_COLD inline std::size_t find_weight_column(const Table& table, std::size_t source,
                                                 std::size_t target) {
  std::size_t best = no_column;
  std::size_t best_rank = no_weight;
  for (std::size_t column = 0; column < table.keys.size(); ++column) {
    const std::size_t rank = weight_rank(table.keys[column]);
    if (rank >= best_rank || column == source || column == target) continue;
    // Only "weight" itself is trusted without numbers below it, so that a bad one is an error.
    if (rank > 0 && !table.rows.empty() && !table.is_numeric(column)) continue;
    best = column;
    best_rank = rank;
  }
  return best;
}

class EdgeColumns {
 public:
  /// The layout refers to `table` and `options`.
  HUNCH_COLD static RowLayout find(const std::string& file, const Table& table,
                                   const ReadOptions& options, Notes& notes) {
    EdgeColumns columns(file, table, options, notes);
    columns.decide();
    return columns.layout_;
  }

 private:
  EdgeColumns(const std::string& file, const Table& table, const ReadOptions& options, Notes& notes)
      : file_(file), table_(table), header_(table.header), options_(options), notes_(notes) {}

  HUNCH_COLD void decide() {
    layout_.separator = table_.separator;
    layout_.marks = table_.marks;
    layout_.width = table_.width < 2 ? 2 : table_.width;
    layout_.if_wider =
        table_.has_header()
            ? "put a field that holds the separator in quotes"
            : "put a field that holds the separator in quotes, or say --columns 1,2 to ignore "
              "the rest, or --format adjacency if a line lists a vertex's neighbours";
    if (!options_.columns.empty()) {
      take_given_columns();
    } else if (table_.has_header()) {
      take_named_columns();
    } else if (!take_attributes()) {
      take_columns_in_order();
    }
    if (!options_.weight.empty() && !layout_.has_attributes)
      layout_.weight = given_column("--weight", options_.weight);
    if (!table_.has_header()) return;
    if (table_.ends.trust == EndColumns::Trust::sure) {
      layout_.source_name = header_[layout_.source];
      layout_.target_name = header_[layout_.target];
    }
    // Gephi's tables have a column that says the direction of each edge.
    if (!options_.directed) layout_.direction = direction_column();
    layout_.undirected = layout_.direction != no_column &&
                         lowercase(table_.rows[0][layout_.direction]) == "undirected";
  }

  HUNCH_COLD std::size_t given_column(const char* option, const std::string& name) const {
    std::size_t column = index_of(header_.fields, name);
    const std::string key = column_key(name);
    if (column == no_column && !key.empty()) column = index_of(table_.keys, key);
    if (const auto number = parse_number<std::uint64_t>(name))
      column = *number == 0 || *number > layout_.width ? no_column : *number - 1;
    if (column != no_column) return column;
    fail_at(file_, header_.line,
            {option, " names ", cite(name), ", expected a column from 1 to ", layout_.width,
             table_.has_header() ? " or one of " : "", listed(header_.fields)});
  }

  HUNCH_COLD void take_given_columns() {
    const Words& names = options_.columns;
    layout_.source = given_column("--columns", names[0]);
    layout_.target = given_column("--columns", names[1]);
    if (names.size() > 2) layout_.weight = given_column("--columns", names[2]);
    if (layout_.source == layout_.target || layout_.weight == layout_.source ||
        layout_.weight == layout_.target)
      fail_at(file_, header_.line, {"--columns names a column twice, expected different columns"});
    if (!table_.has_header()) layout_.width = no_column;
  }

  // For a header with unknown words: two columns beside a weight, or two of names before numbers.
  HUNCH_COLD void guess_ends() {
    const std::size_t weight = find_weight_column(table_, no_column, no_column);
    std::vector<std::uint64_t> others;
    for (std::size_t column = table_.first_column; column < header_.size(); ++column) {
      if (column != weight && !header_[column].empty()) others.push_back(column);
    }
    bool plain = others.size() >= 2;
    const bool unnamed = plain && is_unnamed(others[0]) && is_unnamed(others[1]);
    for (std::size_t index = 0; index < others.size() && others.size() > 2 && !unnamed; ++index)
      plain = plain && table_.is_numeric(others[index]) == (index >= 2);
    if (!plain) {
      fail_at(file_, header_.line,
              {"found the columns ", listed(header_.fields),
               ", expected source and target; say which with --columns SOURCE,TARGET[,WEIGHT]",
               header_.size() > 3 ? ", or --format matrix for an adjacency matrix" : ""});
    }
    const bool reversed = are_reversed(table_.keys[others[0]], table_.keys[others[1]]);
    layout_.source = others[reversed ? 1 : 0];
    layout_.target = others[reversed ? 0 : 1];
    if (weight == no_column && others.size() > 2 && (unnamed || others.size() == 3) &&
        table_.is_numeric(others[2]) && !names_a_time(table_.keys[others[2]]))
      layout_.weight = others[2];
  }

  // What pandas and R call a column that has no name.
  HUNCH_COLD bool is_unnamed(std::size_t column) const {
    return is_one_of(table_.keys[column], "0 1 v1 v2 x1 x2");
  }

  HUNCH_COLD void take_named_columns() {
    const EndColumns& ends = table_.ends;
    if (ends.trust == EndColumns::Trust::none || is_unnamed(ends.source)) {
      guess_ends();
    } else {
      layout_.source = ends.source;
      layout_.target = ends.target;
    }
    if (ends.trust != EndColumns::Trust::sure) {
      add_note(notes_, {"took line ", header_.line, " for a header, with edges from ",
                        cite(header_[layout_.source]), " to ", cite(header_[layout_.target]),
                        "; --no-header and --columns say otherwise"});
    }
    if (!options_.weight.empty()) {
      layout_.weight = given_column("--weight", options_.weight);
    } else if (layout_.weight == no_column) {
      layout_.weight = find_weight_column(table_, layout_.source, layout_.target);
    }
    if (layout_.weight == no_column && options_.weighted == true) take_only_other_column();
    if (layout_.weight != no_column && options_.weight.empty() && options_.weighted != false)
      note_weight_choice(header_[layout_.weight], notes_);
    Words ignored;
    for (std::size_t column = 0; column < header_.size(); ++column) {
      if (!is_other(column)) continue;
      ignored.push_back(in_quotes(header_[column]));
      const std::string& key = table_.keys[column];
      if (key.empty() ||
          (key != table_.keys[layout_.source] && key != table_.keys[layout_.target] &&
           (layout_.weight == no_column || !options_.weight.empty() ||
            key != table_.keys[layout_.weight])))
        continue;
      fail_at(file_, header_.line,
              {"two columns are named ", cite(header_[column]),
               "; say which by number, with --columns"});
    }
    if (!ignored.empty())
      add_note(notes_, {"ignored the column", ignored.size() == 1 ? " " : "s ", listed(ignored)});
  }

  HUNCH_COLD bool is_other(std::size_t column) const {
    return column >= table_.first_column && !header_[column].empty() && column != layout_.source &&
           column != layout_.target && column != layout_.weight &&
           (table_.keys[column] != "type" || column != direction_column());
  }

  HUNCH_COLD void take_only_other_column() {
    std::size_t found = no_column;
    for (std::size_t column = 0; column < header_.size(); ++column) {
      if (!is_other(column) || !table_.is_numeric(column)) continue;
      if (found != no_column) {
        fail_at(file_, header_.line,
                {"no column of ", listed(header_.fields),
                 " is named weight; say which with --weight NAME"});
      }
      found = column;
    }
    layout_.weight = found;
  }

  // False unless the rows end in NetworkX's dictionaries.
  HUNCH_COLD bool take_attributes() {
    WeightChoice choice(options_);
    for (const SampleRow& row : table_.rows) {
      std::string_view dictionary = row[row.size() - 1];
      if (row.size() < 3 || !dictionary.starts_with('{')) continue;
      layout_.has_attributes = true;
      for (std::string_view key, value; take_attribute(dictionary, key, value);) {
        if (choice.offer(key, value)) layout_.weight_key = key;
      }
    }
    if (!layout_.has_attributes) return false;
    // A key that only later rows have is still found, under the name asked for or as 'weight'.
    if (layout_.weight_key.empty())
      layout_.weight_key = options_.weight.empty() ? "weight" : std::string_view(options_.weight);
    choice.add_notes(notes_);
    layout_.optional_weights = true;
    layout_.weight = 2;
    layout_.width = 3;
    return true;
  }

  HUNCH_COLD void take_columns_in_order() {
    if (table_.rows.empty()) return;
    const SampleRow& row = table_.rows[0];
    const std::size_t third = table_.first_column + 2;
    layout_.source = third - 2;
    layout_.target = third - 1;
    // With as many narrow rows as wide ones, the first row decides which are wrong.
    if (table_.rows.size() == 2) layout_.width = row.size() < 2 ? 2 : row.size();
    if (layout_.width <= third || !options_.weight.empty()) return;
    if (table_.is_numeric(third) ||
        is_one_of(lowercase(row[third]), "nan inf -inf +inf infinity")) {
      layout_.weight = third;
    } else if (options_.weighted != false && (layout_.width == 3 || !table_.is_numeric(0))) {
      fail_at(file_, row.line,
              {"found ", cite(row[third]),
               " in the third column, expected a weight; say --columns 1,2 to ignore it, or "
               "--columns 1,3 if the second is a relation, or put names with spaces in quotes"});
    }
    const std::size_t used = layout_.weight == no_column ? third : third + 1;
    if (layout_.width > used) add_note(notes_, {"ignored the columns after column ", used});
  }

  HUNCH_COLD std::size_t direction_column() const {
    const std::size_t column = index_of(table_.keys, "type");
    const bool says_direction = column != no_column && !table_.rows.empty() &&
                                is_one_of(lowercase(table_.rows[0][column]), "directed undirected");
    return says_direction ? column : no_column;
  }

  const std::string& file_;
  const Table& table_;
  const SampleRow& header_;
  const ReadOptions& options_;
  Notes& notes_;
  RowLayout layout_;
};

}  // namespace hunch::detail
