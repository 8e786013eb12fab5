// Decides, over all the ranks, whether a file's names are numbers or text, by one machine's rules.
#pragma once

#include <string>
#include <vector>

#include "hunch/distributed/layout/directory.hpp"
#include "hunch/io/options.hpp"
#include "hunch/io/text/numbers.hpp"
#include "hunch/io/text/phrase.hpp"

namespace hunch::detail::mpi {

/// Collective. `spelt` has the names as the file spells them: numbers only if all are plain ones.
HUNCH_LIGHT inline Numbering number_spelt(Ranks& ranks, const VertexNames& spelt, Vertex count,
                                          Names asked, const std::string& file) {
  if (!ranks.any(spelt.is_text())) return number_names(ranks, spelt, count);
  const auto as_text = [&] {
    if (spelt.is_text()) return number_names(ranks, spelt, count);
    TextNamesBuilder names;
    for (Vertex vertex = 0; vertex < count; ++vertex) names.add(spelt.name(vertex));
    return number_names(ranks, names.finish(), count);
  };
  std::vector<std::int64_t> numbers;
  std::string padded;
  for (Vertex vertex = 0; vertex < count && asked != Names::text; ++vertex) {
    const std::string name = spelt.name(vertex);
    const auto number = whole_number(name);
    if (!number && asked == Names::numbers)
      fail_at(file, 0, {"the name ", cite(name), " is no number of 64 bits; say --names text"});
    if (!number) break;
    numbers.push_back(*number);
    if (name.size() > 1 && (name[0] == '+' || (name[0] == '0' && is_digit(name[1])))) padded = name;
  }
  if (ranks.any(numbers.size() < count)) return as_text();
  Numbering by_number = number_names(ranks, names_from(std::move(numbers)), count);
  if (asked == Names::numbers || !ranks.any(!padded.empty())) return by_number;
  // Postcodes and the like keep their zeros.
  Numbering by_text = as_text();
  if (by_text.directory.layout.size() != by_number.directory.layout.size() && !padded.empty()) {
    fail_at(file, 0,
            {"a number is spelt in two ways, as with the padding of ", cite(padded),
             ", and may be one vertex or two; say --names numbers or --names text"});
  }
  return by_text;
}

}  // namespace hunch::detail::mpi
