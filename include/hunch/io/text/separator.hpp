// Chooses a table's separator: the one whose reading explains the first lines best.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "hunch/io/text/column_names.hpp"
#include "hunch/io/text/dictionary.hpp"
#include "hunch/io/text/fields.hpp"
#include "hunch/io/text/numbers.hpp"

namespace hunch::detail {

/// The vertices of the graph that a table of labels or updates is about.
class KnownNames {
 public:
  virtual bool has(std::string_view name) const = 0;

 protected:
  ~KnownNames() = default;
};

/// As --separator calls it.
HUNCH_COLD inline const char* separator_name(char separator) {
  if (separator == ',') return "comma";
  if (separator == ';') return "semicolon";
  if (separator == '|') return "bar";
  return separator == '\t' ? "tab" : "space";
}

/// How well one separator explains the lines.
struct Reading {
  char separator = ' ';
  /// The share of lines that it parts, averaged with the share that it parts alike.
  double fit = 0;
  /// Mostly the fit; then what the fields look like.
  double score = 0;
  bool finds_header = false;
};

/// "1 2" or "1,2" in one field shows that the line was parted in the wrong place.
HUNCH_COLD inline bool is_number_pair(std::string_view field, std::string_view gaps) {
  const std::size_t gap = field.find_first_of(gaps);
  if (gap == std::string_view::npos || !is_number(field.substr(0, gap))) return false;
  const std::string_view rest = trimmed(field.substr(gap + 1));
  return is_number(rest.substr(0, rest.find_first_of(" \t,;|")));
}

HUNCH_COLD inline bool is_badly_parted(const Fields& fields, char separator) {
  for (std::size_t index = 0; index < 2; ++index) {
    const std::string_view field = fields[index];
    if (field.empty() || fields.is_quoted(index)) continue;
    const bool has_decimals = separator == '\t' || separator == ';' || index == 1;
    if (is_number_pair(field, has_decimals ? " \t" : " \t,;|")) return true;
    if (separator == ' ' && (field.ends_with(',') || is_one_of(field, "; |"))) return true;
    if (separator == ' ' || separator == '\t') continue;
    const bool cuts_tuple = field.starts_with('(') && field.find(')') == std::string_view::npos;
    if (cuts_tuple || field.find('\t') != std::string_view::npos ||
        field.find(" {'") != std::string_view::npos || field.ends_with(" {}"))
      return true;
  }
  return false;
}

/// Signs, in one row, that its fields are a source, a target and a weight.
HUNCH_COLD inline int count_signs(const Fields& fields, char separator, const KnownNames* graph) {
  const std::string_view first = fields[0];
  const std::string_view second = fields[1];
  const bool alike = (is_number(first) && is_number(second)) ||
                     (first.size() >= 4 && second.starts_with(first.substr(0, 4)));
  const bool plain_ends = first.find_first_of(",;|") == std::string_view::npos &&
                          second.find_first_of(",;|") == std::string_view::npos;
  const bool has_value = is_number(fields[2]) || fields[2].starts_with('{');
  int signs = alike ? 1 : 0;
  // "a b 0,5" cut at the comma ends in a number too.
  const bool decimal_comma = separator == ' ' && fields[2].find(',') != std::string_view::npos;
  if (has_value && plain_ends && !decimal_comma) ++signs;
  if (separator == ' ' && fields.size() > 2 && !has_value && !plain_ends) --signs;
  if (graph != nullptr && (graph->has(first) || graph->has(second))) signs += 2;
  return signs;
}

HUNCH_COLD inline Reading try_separator(const std::vector<std::string_view>& lines, char separator,
                                        const KnownNames* graph) {
  Reading reading{.separator = separator};
  Fields fields;
  NameTable sources;
  NameTable targets;
  std::array<double, 64> of_size{};
  std::array<double, 64> of_slots{};
  double parted = 0;
  double regular = 0;
  double signs = 0;
  for (const std::string_view line : lines) {
    if (!fields.split(line, separator) || fields.size() < 2) continue;
    if (is_badly_parted(fields, separator)) {
      // Tabs and spaces between numbers alike: the file was typed.
      if (separator == '\t' && line.find_first_not_of("0123456789.+-eE \t") == std::string::npos)
        return {};
      continue;
    }
    if (++parted <= 3 && find_ends(column_keys(fields.words())).trust == EndColumns::Trust::sure)
      reading.finds_header = true;
    regular = std::max(regular, ++of_size[fields.size() % of_size.size()]);
    regular = std::max(regular, ++of_slots[fields.slots() % of_slots.size()]);
    signs += count_signs(fields, separator, graph);
    // In a graph, a target is often a source too.
    if (sources.has(fields[1]) || targets.has(fields[0])) ++signs;
    sources.intern(fields[0]);
    targets.intern(fields[1]);
  }
  const auto count = static_cast<double>(lines.size());
  if (2 * parted < count) return {};
  reading.fit = (parted + regular) / (2 * count);
  reading.score = (4 * reading.fit) + (signs / count) + (reading.finds_header ? 2 : 0);
  return reading;
}

struct SeparatorChoice {
  char separator = ' ';
  /// Another one that fits the lines as well, or 0; and whether nothing else tells them apart.
  char rival = 0;
  bool is_tied = false;
};

/// `suffix` is the file's extension.
HUNCH_COLD inline SeparatorChoice choose_separator(const std::vector<std::string_view>& lines,
                                                   std::string_view suffix,
                                                   const KnownNames* graph) {
  std::string text;
  for (const std::string_view line : lines) text += line;
  const bool has_spaces = text.find(' ') != std::string::npos;
  if (text.find_first_of(has_spaces ? "\t;,|" : ";,|") == std::string::npos)
    return {has_spaces || text.find('\t') == std::string::npos ? ' ' : '\t'};
  Reading best;
  Reading second;
  for (const char separator : std::string_view("\t;,| ")) {
    if (text.find(separator) == std::string::npos) continue;
    Reading reading = try_separator(lines, separator, graph);
    if (reading.fit == 0) continue;
    // Names seldom hold a tab, and more seldom a semicolon than a comma or a space.
    if (separator == '\t') reading.score += 1.5;
    if (separator == ';') reading.score += 0.5;
    if (separator != ' ' && suffix == "csv") reading.score += 1;
    if (separator == ' ' && is_one_of(suffix, "el wel edgelist ncol adjlist")) reading.score += 0.5;
    if (reading.score > second.score) second = reading;
    if (second.score > best.score) std::swap(best, second);
  }
  const bool has_rival = second.fit > 0 && second.fit > best.fit - 0.05 && !best.finds_header &&
                         best.separator != '\t' && best.score - second.score < 2;
  if (!has_rival) return {best.separator};
  return {best.separator, second.separator, best.score - second.score < 0.1};
}

}  // namespace hunch::detail
