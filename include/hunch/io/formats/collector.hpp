// Gathers a graph from a format that lists vertices and edges with attributes. The rules for names,
// weights and direction are here, and so are the same in all of them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/formats/naming.hpp"
#include "hunch/io/formats/weight_choice.hpp"

namespace hunch::detail {

enum class Way : std::uint8_t { unsaid, directed, undirected };

/// What a format, or one file, says about the whole graph.
struct GraphRules {
  /// Of the edges that have none of their own. If unsaid, the options may pick either.
  Way way = Way::unsaid;
  Way assumed_way = Way::directed;
  /// Whether the ids mean nothing to a user, so that the labels are the better names.
  bool prefers_labels = false;
  /// Whether an end that is no vertex's id may be its label, or its place in the list.
  bool ends_by_label = false;
  bool ends_by_place = false;
  /// What becomes of any other end.
  enum class Unlisted : std::uint8_t { added, noted, refused } unlisted = Unlisted::added;
};

class Collector {
 public:
  HUNCH_COLD Collector(const TextReader& reader, const ReadOptions& options, GraphParts& parts)
      : reader_(reader),
        options_(options),
        parts_(parts),
        choice_(options),
        decimals_(options.table.decimal) {}
  HUNCH_COLD ~Collector() = default;

  GraphRules rules;
  /// The line that is being read, for messages.
  std::uint64_t line = 0;

  [[noreturn]] HUNCH_COLD void fail(Phrase message) const { reader_.fail(line, message); }
  /// For what a format keeps beside the graph.
  void require_room(std::uint64_t bytes) const { reader_.require_room(bytes, line); }
  void note(Phrase note) { add_note(parts_.notes, note); }

  Vertex listed_count() const { return static_cast<Vertex>(listed_.size()); }
  Vertex listed(std::size_t index) const { return listed_[index]; }
  std::size_t edge_count() const { return edges_.size(); }
  bool has(std::string_view id) const { return ids_.has(id); }

  /// The vertex with this id, listed or not.
  HUNCH_APART Vertex vertex(std::string_view id) {
    if (id.empty()) fail({"a vertex has an empty name, or an edge lacks an end"});
    const Vertex found = ids_.intern(id);
    if (found < flags_.size()) return found;
    flags_ += '\0';
    label_of_.push_back(no_vertex);
    label_of_.push_back(no_vertex);
    check_room();
    return found;
  }

  /// For an entry in the file's list of vertices.
  HUNCH_LIGHT Vertex list(std::string_view id) {
    const Vertex found = vertex(id);
    repeated_ids_ += (flags_[found] & is_listed) != 0 ? 1 : 0;
    flags_[found] |= is_listed;
    listed_.push_back(found);
    check_room();
    return found;
  }

  /// A "name" counts before a "label"; of either, the first that is not empty.
  HUNCH_LIGHT void label(Vertex vertex, std::string_view text, bool is_name) {
    Vertex& slot = label_of_[(2 * std::size_t{vertex}) + (is_name ? 0 : 1)];
    if (slot == no_vertex && !text.empty()) slot = labels_.intern(text);
  }

  /// Of the edge that is added next.
  HUNCH_LIGHT void attribute(std::string_view name, std::string_view value) {
    if (value.empty() || !choice_.offer(name, value)) return;
    if (choice_.chosen() != weight_name_) start_weights();
    weight_ = decimals_.parse(value, line);
    if (weight_ || !bad_weight_.empty()) return;
    // It is an error only if this attribute stays the weight.
    bad_weight_ = value;
    bad_line_ = line;
  }
  /// For a format whose numbers can be nothing but weights.
  void weigh(double weight) { weight_ = weight; }
  /// For an edge that is not added after all.
  void forget_attributes() { weight_.reset(); }

  /// Leaves the direction of every edge so far to the rules.
  HUNCH_APART void forget_ways() {
    for (char& kind : kinds_) kind &= has_weight;
  }

  /// For the edges that lack the attribute.
  HUNCH_COLD void default_attribute(std::string_view name, std::string_view value) {
    defaults_.push_back(std::string(name));
    defaults_.push_back(std::string(value));
    if (is_number(value) && choice_.offer(name, value) && choice_.chosen() != weight_name_)
      start_weights();
  }

  HUNCH_APART void add_edge(Vertex source, Vertex target, Way way = Way::unsaid) {
    flags_[source] |= is_end;
    flags_[target] |= is_end;
    const Edge edge{source, target, weight_.value_or(1)};
    edges_.push_back(edge);
    kinds_ += static_cast<char>(static_cast<int>(way) | (weight_ ? has_weight : 0));
    weight_.reset();
    check_room();
  }

  HUNCH_COLD Graph finish(const Team& team) {
    line = 0;
    const bool weighted = settle_weights();
    const std::size_t two_way = settle_direction();
    // What each id becomes: first the id of a vertex, and then that vertex.
    std::vector<Vertex> image = settle_ends();
    const Vertex vertices = name_vertices(image);
    if (edges_.empty()) note({"the file has no edges"});
    return build_parsed(take_blocks(image, weighted, two_way), vertices, weighted, parts_, team);
  }

 private:
  static constexpr char is_listed = 1;
  static constexpr char is_end = 2;
  static constexpr char way_bits = 3;
  static constexpr char has_weight = 4;

  HUNCH_APART void check_room() const {
    reader_.require_room(ids_.bytes() + labels_.bytes() + (8 * listed_.size()) +
                             (2 * bytes_to_build(edges_.size(), true)),
                         line);
  }

  HUNCH_APART void start_weights() {
    weight_name_ = choice_.chosen();
    bad_weight_.clear();
    for (char& kind : kinds_) kind &= way_bits;
  }

  HUNCH_APART std::size_t count_kinds(char bits, char value) const {
    std::size_t count = 0;
    for (const char kind : kinds_) count += (kind & bits) == value ? 1 : 0;
    return count;
  }

  HUNCH_COLD bool settle_weights() {
    if (options_.weighted == false) return false;
    if (!options_.weight.empty() && weight_name_.empty() && !edges_.empty())
      choice_.fail_absent(reader_.name());
    if (!bad_weight_.empty()) {
      reader_.fail(bad_line_, {"an edge's ", cite(weight_name_), " is ", cite(bad_weight_),
                               ", expected a finite number; correct it, or say --unweighted"});
    }
    decimals_.check(reader_.name(), ',');
    choice_.add_notes(parts_.notes);
    const std::size_t lacking = count_kinds(has_weight, 0);
    for (std::size_t index = 0; index < defaults_.size(); index += 2) {
      const auto value = parse_number<double>(trimmed(defaults_[index + 1]));
      if (defaults_[index] != weight_name_ || !value) continue;
      default_weight_ = *value;
      return true;
    }
    if (lacking == edges_.size()) return options_.weighted == true;
    if (lacking > 0) note({"gave the weight 1 to ", count_of(lacking, "edge"), " without one"});
    return true;
  }

  // Returns how many edges go both ways in a directed graph.
  HUNCH_COLD std::size_t settle_direction() {
    const std::size_t unsaid = count_kinds(way_bits, static_cast<char>(Way::unsaid));
    std::size_t undirected = count_kinds(way_bits, static_cast<char>(Way::undirected));
    if (rules.way == Way::unsaid) {
      const bool directed = options_.directed.value_or(rules.assumed_way == Way::directed);
      rules.way = directed ? Way::directed : Way::undirected;
      if (!options_.directed && !directed && unsaid > 0)
        note({"the file gives no direction, so it is undirected; --directed says otherwise"});
    }
    if (rules.way == Way::undirected) undirected += unsaid;
    parts_.directed = options_.directed.value_or(edges_.empty() ? rules.way == Way::directed
                                                                : undirected < edges_.size());
    if (!parts_.directed) return 0;
    if (undirected > 0 && undirected < edges_.size())
      note({"made two directed edges of each of ", count_of(undirected, "undirected edge")});
    return undirected;
  }

  // For each label in `slot`, the one listed vertex that has it; nothing if one has none or shares
  // it.
  HUNCH_LIGHT std::vector<Vertex> owners_of_labels(std::size_t slot) const {
    std::vector<Vertex> owners(labels_.size(), no_vertex);
    for (const Vertex vertex : listed_) {
      const Vertex label = label_of_[(2 * std::size_t{vertex}) + slot];
      if (label == no_vertex || (owners[label] != no_vertex && owners[label] != vertex)) return {};
      owners[label] = vertex;
    }
    return owners;
  }

  // Reads every end as a label in `slot`, or for slot 2 as a place. False if one is not that.
  HUNCH_LIGHT bool find_ends(std::size_t slot, std::vector<Vertex>& image) const {
    const std::vector<Vertex> owners = slot == 2 ? listed_ : owners_of_labels(slot);
    image = std::vector<Vertex>(ids_.size(), no_vertex);
    for (Vertex id = 0; id < ids_.size(); ++id) {
      if ((flags_[id] & is_end) == 0) continue;
      const std::string_view name = ids_.name(id);
      const auto place = static_cast<std::uint64_t>(
          slot == 2 ? parse_plain_integer(name).value_or(-1) : std::int64_t{labels_.find(name)});
      if (place >= owners.size() || owners[place] == no_vertex) return false;
      image[id] = owners[place];
    }
    return true;
  }

  HUNCH_LIGHT std::vector<Vertex> settle_ends() {
    std::uint64_t unlisted = 0;
    for (const char flags : flags_) unlisted += (flags & is_listed) == 0 ? 1 : 0;
    if (repeated_ids_ > 0 && rules.unlisted != GraphRules::Unlisted::added)
      note({"merged ", count_of(repeated_ids_, "node"), " into an earlier one with the same id"});
    std::vector<Vertex> image;
    if (unlisted > 0 && rules.ends_by_label && (find_ends(0, image) || find_ends(1, image)))
      return image;
    if (unlisted > 0 && rules.ends_by_place && find_ends(2, image)) {
      note({"took the ends of the edges for places in the list of nodes"});
      return image;
    }
    if (unlisted > 0 && rules.unlisted != GraphRules::Unlisted::added) {
      const Piece first = cite(ids_.name(flags_.find(is_end)));
      if (rules.unlisted == GraphRules::Unlisted::refused)
        fail({"an edge names the vertex ", first, ", which the file does not list; add it"});
      note({"added ", count_of(unlisted, "node"), " that only edges name, such as ", first});
    }
    image = std::vector<Vertex>(ids_.size(), 0);
    for (Vertex id = 0; id < ids_.size(); ++id) {
      image[id] = id;
      if ((flags_[id] & is_listed) == 0) listed_.push_back(id);
    }
    return image;
  }

  // The slot of the labels that name the vertices, or 2 for the ids.
  HUNCH_COLD std::size_t choose_names() {
    const bool asked = options_.names == Names::labels;
    if (options_.names == Names::ids || (!rules.prefers_labels && !asked)) return 2;
    for (std::size_t slot = 0; slot < 2; ++slot) {
      if (!owners_of_labels(slot).empty()) return slot;
    }
    if (asked && !listed_.empty())
      fail({"--names labels needs a different label for each vertex; say --names ids"});
    if (labels_.size() > 0)
      note({"named the vertices by their ids, as labels repeat or are missing"});
    return 2;
  }

  HUNCH_LIGHT Vertex name_vertices(std::vector<Vertex>& image) {
    const std::size_t slot = choose_names();
    std::vector<Vertex> entry_of(ids_.size(), no_vertex);
    NameRanker ranker(reader_.name(), listed_.size());
    bool renamed = false;
    for (const Vertex id : listed_) {
      const std::string_view name =
          slot == 2 ? ids_.name(id) : labels_.name(label_of_[(2 * std::size_t{id}) + slot]);
      renamed = renamed || name != ids_.name(id);
      ranker.add(name, id);
    }
    if (renamed && options_.names != Names::labels)
      note({"named the vertices by their labels; --names ids says otherwise"});
    const Vertex count = ranker.rank(
        options_.names == Names::numbers ? Names::numbers : Names::text, entry_of, parts_);
    for (Vertex& id : image) id = id == no_vertex ? id : entry_of[id];
    return count;
  }

  HUNCH_LIGHT std::vector<EdgeBlock> take_blocks(const std::vector<Vertex>& image, bool weighted,
                                                 std::size_t two_way) {
    constexpr std::size_t block_size = 1 << 16;
    std::vector<EdgeBlock> blocks(Team::range_count(edges_.size(), block_size));
    for (std::size_t start = 0; start < edges_.size(); start += block_size) {
      const std::size_t count = std::min(block_size, edges_.size() - start);
      EdgeBlock& block = blocks[start / block_size];
      block.reset(two_way > 0 ? 2 * count : count, weighted);
      std::size_t size = 0;
      for (std::size_t index = start; index < start + count; ++index) {
        const Arc arc{image[edges_[index].source], image[edges_[index].target]};
        const auto way = static_cast<Way>(kinds_[index] & way_bits);
        const bool both = two_way > 0 && arc.source != arc.target &&
                          (way == Way::unsaid ? rules.way : way) == Way::undirected;
        const bool has_own = (kinds_[index] & has_weight) != 0;
        for (int turn = 0; turn < (both ? 2 : 1); ++turn) {
          if (weighted) block.weights[size] = has_own ? edges_[index].weight : default_weight_;
          block.arcs[size++] = turn == 0 ? arc : Arc{arc.target, arc.source};
        }
      }
      block.shrink(size);
    }
    edges_ = std::vector<Edge>();
    return blocks;
  }

  const TextReader& reader_;
  const ReadOptions& options_;
  GraphParts& parts_;

  NameTable ids_;
  NameTable labels_;
  // For each id: its flags, and the entries of its name and its label.
  std::string flags_;
  std::vector<Vertex> label_of_;
  std::vector<Vertex> listed_;
  std::uint64_t repeated_ids_ = 0;

  std::vector<Edge> edges_;
  // For each edge: its Way, and has_weight.
  std::string kinds_;

  WeightChoice choice_;
  DecimalReader decimals_;
  std::string weight_name_;
  std::optional<double> weight_;
  // Names and values in turn.
  Words defaults_;
  double default_weight_ = 1;
  std::string bad_weight_;
  std::uint64_t bad_line_ = 0;
};

}  // namespace hunch::detail
