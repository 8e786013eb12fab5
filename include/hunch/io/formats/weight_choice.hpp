// Picks the attribute of the edges that is their weight.
#pragma once

#include <string>
#include <string_view>

#include "hunch/io/options.hpp"
#include "hunch/io/text/column_names.hpp"
#include "hunch/io/text/numbers.hpp"

namespace hunch::detail {

HUNCH_COLD inline void note_weight_choice(std::string_view name, Notes& notes) {
  if (column_key(name) == "weight") return;
  add_note(notes,
           {"took ", cite(name), " for the weight; --weight and --unweighted say otherwise"});
}

/// The attribute that --weight names, or else the one so far whose name says it most plainly.
class WeightChoice {
 public:
  explicit WeightChoice(const ReadOptions& options) : options_(options) {}

  /// Empty while there is none.
  const std::string& chosen() const { return chosen_; }

  /// Whether `name` is now the choice. Only a number makes a lesser name than "weight" that.
  HUNCH_APART bool offer(std::string_view name, std::string_view value) {
    if (name == chosen_) return !name.empty();
    if (index_of(numeric_, name) != no_column) return false;
    const bool is_numeric = is_number(value);
    const bool is_new = index_of(seen_, name) == no_column;
    return (is_new || is_numeric) && consider(name, is_new, is_numeric);
  }

  /// Names the choice, and the numbers that were passed over.
  HUNCH_COLD void add_notes(Notes& notes) const {
    if (!options_.weight.empty() || options_.weighted == false) return;
    if (!chosen_.empty()) note_weight_choice(chosen_, notes);
    Words others;
    for (const std::string& name : numeric_) {
      if (name != chosen_) others.push_back(in_quotes(name));
    }
    if (others.empty()) return;
    add_note(notes, {"ignored the edges' ", listed(others), "; --weight NAME picks the weight"});
  }

  /// For when --weight names nothing that an edge has.
  [[noreturn]] HUNCH_COLD void fail_absent(const std::string& file) const {
    fail_at(file, 0,
            {"--weight names ", cite(options_.weight), ", which no edge has",
             seen_.empty() ? "" : "; they have ", listed(seen_)});
  }

 private:
  HUNCH_LIGHT bool consider(std::string_view name, bool is_new, bool is_numeric) {
    constexpr std::size_t most_names = 50;
    if (is_new && seen_.size() < most_names) seen_.push_back(std::string(name));
    if (is_numeric && numeric_.size() < most_names) numeric_.push_back(std::string(name));
    std::size_t rank = name == options_.weight ? 0 : no_weight;
    if (options_.weight.empty()) rank = weight_rank(column_key(name));
    if (rank >= rank_ || (rank > 0 && !is_numeric) || options_.weighted == false) return false;
    rank_ = rank;
    chosen_ = name;
    return true;
  }

  const ReadOptions& options_;
  std::string chosen_;
  std::size_t rank_ = no_weight;
  Words seen_;
  Words numeric_;
};

}  // namespace hunch::detail
