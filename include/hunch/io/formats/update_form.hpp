// Says what the columns of a table of updates mean.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "hunch/graph/update.hpp"
#include "hunch/io/formats/edge_columns.hpp"

namespace hunch::detail {

HUNCH_APART inline std::optional<Update::Kind> update_kind(std::string_view word) {
  const std::string lower = lowercase(word);
  if (is_one_of(lower, insert_words)) return Update::Kind::insert;
  if (is_one_of(lower, remove_words)) return Update::Kind::remove;
  return is_one_of(lower, reweigh_words) ? std::optional(Update::Kind::reweigh) : std::nullopt;
}

/// A row with no action is an insertion.
struct UpdateForm {
  std::size_t action = no_column;
  std::size_t source = 0;
  std::size_t target = 1;
  std::size_t weight = no_column;
  std::size_t time = no_column;
  std::size_t width = 2;
  /// Under a header that names the weight, an insertion must give one.
  bool needs_weight = false;

  const char* expected() const {
    if (action != no_column) return "'+ u v [w]', '- u v' or 'u u v w'";
    if (time != no_column) return "'u v time'";
    return weight == no_column ? "'u v'" : "'u v w'";
  }
};

HUNCH_COLD inline UpdateForm named_update_form(const TextReader& reader, const Table& table,
                                               Notes& notes) {
  UpdateForm form{.source = table.ends.source, .target = table.ends.target, .width = table.width};
  form.action = find_column(table.keys, "op action operation change");
  // Gephi's "type" is the direction.
  const std::size_t type = index_of(table.keys, "type");
  if (form.action == no_column && type != no_column && !table.rows.empty() &&
      update_kind(table.rows[0][type]))
    form.action = type;
  form.weight = find_weight_column(table, form.source, form.target);
  form.needs_weight = form.weight != no_column;
  form.time = form.action == no_column ? find_column(table.keys, "time timestamp t ts") : no_column;
  if (table.ends.trust == EndColumns::Trust::none) {
    std::vector<std::uint64_t> others;
    for (std::size_t column = table.first_column; column < table.header.size(); ++column) {
      if (column != form.action && column != form.weight && column != form.time)
        others.push_back(column);
    }
    if (others.size() < 2) {
      reader.fail(table.header.line, {"found the columns ", listed(table.header.fields),
                                      ", expected a source and a target among them"});
    }
    const bool reversed = are_reversed(table.keys[others[0]], table.keys[others[1]]);
    form.source = others[reversed ? 1 : 0];
    form.target = others[reversed ? 0 : 1];
  }
  for (std::size_t column = table.first_column; column < table.header.size(); ++column) {
    if (column == form.action || column == form.source || column == form.target ||
        column == form.weight || column == form.time)
      continue;
    if (!table.rows.empty() && table.rows[0][column].size() == 1 &&
        is_one_of(table.rows[0][column], "+ -")) {
      reader.fail(table.header.line, {"the column ", cite(table.header[column]),
                                      " may say what to do; name it 'action', or remove it"});
    }
    add_note(notes, {"ignored the column ", cite(table.header[column])});
  }
  if (table.ends.trust != EndColumns::Trust::sure) {
    add_note(notes, {"took line ", table.header.line, " for a header, with edges from ",
                     cite(table.header[form.source]), " to ", cite(table.header[form.target])});
  }
  return form;
}

/// A header for a message to advise, with the table's own separator.
HUNCH_COLD inline std::string header_line(std::string words, char separator) {
  for (char& letter : words) letter = letter == ' ' ? separator : letter;
  return "'" + words + "'";
}

/// "a c 100" may add the edge from c to 100, or be an event from a to c at the time 100.
HUNCH_COLD inline bool are_events(const TextReader& reader, const Table& table,
                                  const KnownNames& graph, Notes& notes) {
  bool all_actions = true;
  bool first_known = false;
  bool third_known = false;
  for (const SampleRow& row : table.rows) {
    if (row.size() != 3 || !is_number(row[2]) || is_one_of(row[0], "+ -")) return false;
    all_actions = all_actions && update_kind(row[0]);
    first_known = first_known || graph.has(row[0]);
    third_known = third_known || graph.has(row[2]);
  }
  if (all_actions && first_known == third_known) {
    reader.fail(table.rows[0].line,
                {cite(table.rows[0][0]), " may be an action or a vertex; put the line ",
                 header_line("action source target", table.separator), " or ",
                 header_line("source target time", table.separator), " at the top"});
  }
  if (all_actions && first_known)
    add_note(notes, {"took ", cite(table.rows[0][0]), " for a vertex, and not for an action"});
  return !all_actions || first_known;
}

HUNCH_COLD inline UpdateForm find_update_form(const TextReader& reader, const Table& table,
                                              const Graph& graph, const KnownNames& names,
                                              Notes& notes) {
  if (table.has_header()) return named_update_form(reader, table, notes);
  if (table.rows.empty()) return {};
  const SampleRow& row = table.rows[0];
  const bool is_sign = is_one_of(row[0], "+ -");
  if (update_kind(row[0]) && (row.size() >= 3 || is_sign) &&
      !(parts_of(graph).names.is_text() && are_events(reader, table, names, notes)))
    return {.action = 0, .source = 1, .target = 2, .weight = 3, .width = 4};
  if (row.size() == 2) return {};
  if (row.size() != 3 || !is_number(row[2])) {
    reader.fail(row.line, {"found ", cite(row[0]), " and ", count_of(row.size() - 1, "more field"),
                           ", expected '+ u v [w]', '- u v', 'u u v w', 'u v' or 'u v time'"});
  }
  return {.time = 2, .width = 3};
}

}  // namespace hunch::detail
