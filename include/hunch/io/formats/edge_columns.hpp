// Works out where an edge list's rows begin, and which column is which.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/formats/edge_rows.hpp"
#include "hunch/io/text/table.hpp"

namespace hunch::detail {

/// The first column named by the earliest of `keys` that names any, or no_column.
inline std::size_t find_column(const SampleRow& header, std::string_view keys) {
  for (const std::string_view key : words_of(keys)) {
    for (std::size_t column = 0; column < header.fields.size(); ++column) {
      if (column_key(header[column]) == key) return column;
    }
  }
  return no_column;
}

inline std::size_t source_column(const SampleRow& header) {
  return find_column(header,
                     "source src from fromnodeid sourceid srcid fromid sourcenode fromnode "
                     "sourcevertex startid origin node1 id1 vertex1");
}

inline std::size_t target_column(const SampleRow& header) {
  return find_column(header,
                     "target dst to tonodeid targetid dstid toid targetnode tonode targetvertex "
                     "endid destination dest node2 id2 vertex2");
}

inline std::size_t weight_column(const SampleRow& header) {
  return find_column(header, "weight weights edgeweight w wt cost length distance capacity value");
}

inline bool names_both_ends(const SampleRow& row) {
  return source_column(row) != no_column && target_column(row) != no_column;
}

class EdgeColumns {
 public:
  EdgeColumns(const TextReader& reader, const TableSample& table, const ReadOptions& options,
              std::vector<std::string>& notes)
      : reader_(reader), table_(table), options_(options), notes_(notes) {
    layout_.separator = table.separator;
    find_first_edge();
    layout_.width =
        std::max<std::size_t>(2, header_ ? header_->fields.size() : table.usual_width(first_));
    if (!options.columns.empty()) {
      take_given_columns();
    } else if (header_) {
      take_named_columns(*header_);
    } else {
      take_columns_in_order();
    }
    if (header_) read_direction(*header_);
    const bool has_words = first_ < table.rows.size() && !table.is_numeric(layout_.source, first_);
    if (options.names == Names::text) {
      layout_.hash = RowLayout::Hash::name;
    } else if (has_words && table.separator != ' ') {
      layout_.hash = RowLayout::Hash::refuse;
    }
  }

  const RowLayout& layout() const { return layout_; }
  /// The last line that is a title or a header, or 0.
  std::uint64_t last_head_line() const {
    if (first_ > 0) return table_.rows[first_ - 1].line;
    if (layout_.hash != RowLayout::Hash::comment && !header_) return 0;
    return table_.comments.empty() ? 0 : table_.comments.back().line;
  }

 private:
  static constexpr std::size_t most_head_rows = 5;

  bool is_header(const SampleRow& row) const {
    const auto names_column = [&](const std::string& name) {
      return !is_number(name) && std::ranges::count(row.fields, name) > 0;
    };
    return names_both_ends(row) ||
           (!options_.columns.empty() && std::ranges::all_of(options_.columns, names_column));
  }

  // Words where the rows below have numbers, or a lone phrase above wider rows.
  bool is_unlike_the_rest(std::size_t index) const {
    const SampleRow& row = table_.rows[index];
    if (index + 1 == table_.rows.size() || is_number(row[0])) return false;
    const std::size_t width = table_.usual_width(index + 1);
    if (row.fields.size() == 1)
      return width > 1 && (table_.separator != ' ' || table_.is_numeric(0, index + 1));
    if (row.fields.size() != width)
      return table_.is_numeric(0, index + 1) || table_.is_numeric(width - 1, index + 1);
    if (std::ranges::any_of(row.fields, is_number)) return false;
    if (table_.is_numeric(0, index + 1) || table_.is_numeric(1, index + 1)) return true;
    // Between names, a lone bad weight must not pass for a header.
    return weight_column(row) != no_column && table_.is_numeric(weight_column(row), index + 1);
  }

  void find_first_edge() {
    if (options_.table.header == false) return;
    const std::size_t head = std::min(most_head_rows, table_.rows.size());
    for (std::size_t index = 0; index < head && !header_; ++index) {
      const SampleRow& row = table_.rows[index];
      if (is_number(row[0]) && is_number(row[1])) break;
      if (!is_header(row)) continue;
      header_ = row;
      first_ = index + 1;
    }
    if (!header_) find_unknown_header(head);
    if (!header_ && !table_.comments.empty()) {
      const SampleRow& last = table_.comments.back();
      SampleRow row = split_row(last[0], table_.separator, last.line);
      if (is_header(row) && row.fields.size() == table_.usual_width(first_))
        header_ = std::move(row);
    }
    for (std::size_t index = 0; index < first_; ++index) {
      const SampleRow& row = table_.rows[index];
      if (header_ && row.line == header_->line) continue;
      notes_.push_back("took line " + std::to_string(row.line) + " (" + in_quotes(row[0]) +
                       ") for a title");
    }
  }

  void find_unknown_header(std::size_t head) {
    while (first_ < head && is_unlike_the_rest(first_)) ++first_;
    if (options_.table.header == true && first_ == 0 && head > 0) first_ = 1;
    if (first_ == 0) return;
    const SampleRow& last = table_.rows[first_ - 1];
    if (last.fields.size() == table_.usual_width(first_)) header_ = last;
  }

  void take_given_columns() {
    const std::vector<std::string>& names = options_.columns;
    std::vector<std::size_t> columns;
    for (const std::string& name : names) {
      std::size_t column =
          header_ && !is_number(name) ? find_column(*header_, column_key(name)) : no_column;
      if (const auto number = parse_number<std::size_t>(name)) column = *number - 1;
      if (column >= layout_.width || std::ranges::count(columns, column) > 0) {
        reader_.fail(header_ ? header_->line : 0,
                     "--columns names " + in_quotes(name) +
                         ", expected different columns from 1 to " + std::to_string(layout_.width) +
                         (header_ ? " or from " + listed(header_->fields) : ""));
      }
      columns.push_back(column);
    }
    layout_.source = columns[0];
    layout_.target = columns[1];
    if (columns.size() > 2) layout_.weight = columns[2];
    if (!header_) layout_.width = no_column;
  }

  void take_named_columns(const SampleRow& header) {
    layout_.weight = weight_column(header);
    std::vector<std::size_t> others;
    for (std::size_t column = 0; column < header.fields.size(); ++column) {
      if (column != layout_.weight && !header[column].empty()) others.push_back(column);
    }
    if (names_both_ends(header)) {
      layout_.source = source_column(header);
      layout_.target = target_column(header);
    } else if (others.size() == 2) {
      const bool reversed =
          source_column(header) == others[1] || target_column(header) == others[0];
      layout_.source = others[reversed ? 1 : 0];
      layout_.target = others[reversed ? 0 : 1];
      notes_.push_back("took line " + std::to_string(header.line) +
                       " for a header, with edges from " + in_quotes(header[layout_.source]) +
                       " to " + in_quotes(header[layout_.target]));
    } else {
      reader_.fail(
          header.line,
          "found the columns " + listed(header.fields) +
              ", expected source and target; say which with --columns SOURCE,TARGET[,WEIGHT]");
    }
    std::erase(others, layout_.source);
    std::erase(others, layout_.target);
    std::erase_if(others, [&](std::size_t column) { return column == direction_column(header); });
    if (options_.weighted == true && layout_.weight == no_column && !others.empty()) {
      if (others.size() > 1) {
        reader_.fail(header.line,
                     "no column of " + listed(header.fields) +
                         " is named weight; say which with --columns SOURCE,TARGET,WEIGHT");
      }
      layout_.weight = others.front();
      others.clear();
    }
    for (const std::size_t column : others) {
      const std::string key = column_key(header[column]);
      for (const std::size_t used : {layout_.source, layout_.target, layout_.weight}) {
        if (used == no_column || key.empty() || key != column_key(header[used])) continue;
        reader_.fail(header.line, "two columns are named " + in_quotes(header[column]) +
                                      "; say which by number, with --columns");
      }
      notes_.push_back("ignored the column " + in_quotes(header[column]));
    }
  }

  void take_columns_in_order() {
    if (first_ == table_.rows.size()) return;
    const SampleRow& row = table_.rows[first_];
    if (table_.separator == ' ' && row[2].starts_with('{')) {
      layout_.attribute_weights = std::ranges::any_of(table_.rows, [](const SampleRow& other) {
        return std::ranges::count(other.fields, "{'weight':") +
                   std::ranges::count(other.fields, "'weight':") >
               0;
      });
      layout_.width = no_column;
      notes_.emplace_back("ignored edge attributes other than 'weight'");
      return;
    }
    // With as many narrow rows as wide ones, the first row decides which are wrong.
    if (table_.rows.size() - first_ == 2)
      layout_.width = std::max<std::size_t>(2, row.fields.size());
    refuse_doubtful_separator(row);
    if (layout_.width == 2) return;
    const bool third_is_weight =
        table_.is_numeric(2, first_) || is_one_of(lowercase(row[2]), "nan inf -inf +inf infinity");
    if (third_is_weight) {
      layout_.weight = 2;
    } else if (layout_.width == 3 || !table_.is_numeric(0, first_)) {
      if (options_.weighted != false) {
        reader_.fail(row.line, "found " + in_quotes(row[2]) +
                                   " in the third column, expected a weight; say --columns 1,2 to "
                                   "ignore it, or put names with spaces in quotes");
      }
    }
    const std::size_t used = third_is_weight ? 3 : 2;
    if (layout_.width > used)
      notes_.push_back("ignored the columns after column " + std::to_string(used));
  }

  // "a b 0,5" is three fields between blanks, or two around a comma.
  void refuse_doubtful_separator(const SampleRow& first) const {
    if (table_.separator != ',' || options_.table.separator) return;
    const auto is_doubtful = [](const SampleRow& row) {
      const auto words = words_of(row[0]);
      return words.size() == 3 && is_number(words[2]) && row.fields.size() <= 2;
    };
    if (!std::all_of(table_.rows.begin() + static_cast<std::ptrdiff_t>(first_), table_.rows.end(),
                     is_doubtful))
      return;
    reader_.fail(first.line,
                 "the fields may be parted by spaces or by a comma; say --separator space or "
                 "--separator comma");
  }

  std::size_t direction_column(const SampleRow& header) const {
    const std::size_t column = find_column(header, "type");
    const bool says_direction =
        column != no_column && first_ < table_.rows.size() &&
        is_one_of(lowercase(table_.rows[first_][column]), "directed undirected");
    return says_direction ? column : no_column;
  }

  // Gephi's tables have a column that says the direction of each edge.
  void read_direction(const SampleRow& header) {
    if (options_.directed) return;
    layout_.direction = direction_column(header);
    layout_.undirected = layout_.direction != no_column &&
                         lowercase(table_.rows[first_][layout_.direction]) == "undirected";
  }

  const TextReader& reader_;
  const TableSample& table_;
  const ReadOptions& options_;
  std::vector<std::string>& notes_;
  RowLayout layout_;
  std::optional<SampleRow> header_;
  std::size_t first_ = 0;
};

}  // namespace hunch::detail
