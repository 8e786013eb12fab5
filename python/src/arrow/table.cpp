#include "table.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "hunch/io/formats/blocks.hpp"
#include "hunch/io/text/name_batch.hpp"
#include "reshape.hpp"

namespace hunch::driver::arrow {
namespace {

using detail::cite;
using detail::joined;
using detail::ParsedBlock;

// About as many as a block of a file has, so that its names stay in the cache.
constexpr std::int64_t rows_in_block = 1 << 16;

Column column_of(const Table& table, const Chunk& batch, std::size_t column) {
  return {table.field(column), *batch.children[column], batch.offset};
}

/// Some rows of one batch.
struct Stretch {
  const Chunk* batch;
  std::int64_t first;
  std::int64_t last;
  /// The rows of the table before the batch.
  std::int64_t before;
};

class BlockFiller {
 public:
  BlockFiller(const Table& table, const EdgeRequest& request, const Stretch& rows)
      : table_(table),
        request_(request),
        rows_(rows),
        ends_{column_of(table, *rows.batch, request.source),
              column_of(table, *rows.batch, request.target)} {}

  void fill(bool has_text, detail::Dictionary& dictionary, ParsedBlock& block) const {
    block.edges.reset(static_cast<std::size_t>(rows_.last - rows_.first), request_.weighted);
    if (has_text || !take_small_numbers(block)) take_names(dictionary, block);
    std::ranges::fill(block.edges.weights, 1.0);
    if (!request_.weight) return;
    const Column weights = column_of(table_, *rows_.batch, *request_.weight);
    for (std::int64_t row = rows_.first; row < rows_.last; ++row) {
      const std::int64_t place = weights.place(row);
      if (place < 0) fail(row, *request_.weight, "is null, expected a weight");
      block.edges.weights[row - rows_.first] = weights.real(place);
    }
  }

 private:
  [[noreturn]] HUNCH_COLD void fail(std::int64_t row, std::size_t column, const char* what) const {
    throw InputError(joined({"in row ", static_cast<std::uint64_t>(rows_.before + row),
                             " of the table, ", cite(table_.heading(column)), " ", what}));
  }
  [[noreturn]] void fail_end(std::int64_t row, std::size_t end, const char* what) const {
    fail(row, end == 0 ? request_.source : request_.target, what);
  }

  std::int64_t place_of(std::int64_t row, std::size_t end) const {
    const std::int64_t place = ends_[end].place(row);
    if (place < 0) fail_end(row, end, "is null, expected a name; drop such rows");
    return place;
  }

  std::int64_t number_of(std::int64_t row, std::size_t end) const {
    if (const auto number = ends_[end].whole(place_of(row, end))) return *number;
    fail_end(row, end, "is no whole number that fits 63 bits, expected a name; cast it to text");
  }

  bool take_small_numbers(ParsedBlock& block) const {
    for (std::int64_t row = rows_.first; row < rows_.last; ++row) {
      const std::int64_t source = number_of(row, 0);
      const std::int64_t target = number_of(row, 1);
      if (std::min(source, target) < 0 || std::max(source, target) >= no_vertex) return false;
      const Arc arc{static_cast<Vertex>(source), static_cast<Vertex>(target)};
      block.edges.arcs[row - rows_.first] = arc;
      block.largest_id = std::max({block.largest_id, arc.source, arc.target});
    }
    return true;
  }

  void take_names(detail::Dictionary& dictionary, ParsedBlock& block) const {
    block.interned = true;
    detail::NameBatch names;
    names.expect(2 * block.edges.arcs.size());
    std::string digits;
    const auto list = [&](std::int64_t row, std::size_t end) -> Vertex {
      const bool is_text = ends_[end].kind() == Kind::text;
      if (!is_text) detail::append_number(digits.erase(), number_of(row, end));
      const std::string_view name = is_text ? ends_[end].text(place_of(row, end)) : digits;
      if (name.empty()) fail_end(row, end, "is empty, expected a name; drop such rows");
      return names.list(name, is_text, [](std::string_view) { return false; }).place;
    };
    for (std::int64_t row = rows_.first; row < rows_.last; ++row)
      block.edges.arcs[row - rows_.first] = {list(row, 0), list(row, 1)};
    const detail::Buffer<Vertex> ids = names.resolve(dictionary);
    for (Arc& arc : block.edges.arcs) arc = {ids[arc.source], ids[arc.target]};
  }

  using Arc = detail::Arc;

  const Table& table_;
  const EdgeRequest& request_;
  Stretch rows_;
  std::array<Column, 2> ends_;
};

HUNCH_COLD void require_kind(const Table& table, std::size_t column, bool may_be_text) {
  const Kind kind = kind_of(table.field(column));
  if (kind != Kind::other && (may_be_text || kind != Kind::text)) return;
  throw InputError(joined({"the column ", cite(table.heading(column)), " has Arrow's type ",
                           cite(values_of(table.field(column)).format), ", expected numbers",
                           may_be_text ? " or text" : "", "; cast it"}));
}

// Each is listed as a self-loop, in a block that is dropped once the vertices have their names.
HUNCH_COLD void list_vertices(const std::vector<std::string>& names, detail::ParsedEdges& parsed) {
  ParsedBlock& block = parsed.blocks.emplace_back();
  block.interned = true;
  block.edges.reset(names.size(), false);
  for (std::size_t at = 0; at < names.size(); ++at) {
    const Vertex id = parsed.dictionary.intern(names[at]);
    block.edges.arcs[at] = {id, id};
  }
}

}  // namespace

Table::~Table() {
  for (Chunk& batch : batches_) batch.release(&batch);
  if (schema_.release != nullptr) schema_.release(&schema_);
}

std::optional<std::string> Table::take(Stream& stream) {
  int status = stream.get_schema(&stream, &schema_);
  while (status == 0 && has_rows()) {
    Chunk batch{};
    status = stream.get_next(&stream, &batch);
    if (status != 0 || batch.release == nullptr) break;
    batches_.push_back(batch);
  }
  if (status == 0) return std::nullopt;
  const char* const error = stream.get_last_error(&stream);
  return error == nullptr ? "it gives no reason" : error;
}

void Table::take(Schema& schema, Chunk& batch) {
  schema_ = std::exchange(schema, {});
  batches_.push_back(std::exchange(batch, {}));
}

bool Table::has_rows() const { return std::string_view(schema_.format) == "+s"; }

std::string Table::heading(std::size_t column) const {
  return field(column).name == nullptr ? "" : field(column).name;
}

std::vector<std::string> Table::distinct(std::size_t column, std::size_t most) const {
  std::vector<std::string> found;
  for (const Chunk& batch : batches_) {
    const Column cells = column_of(*this, batch, column);
    for (std::int64_t row = 0; row < batch.length && found.size() < most; ++row) {
      const std::int64_t place = cells.place(row);
      const std::string_view text = place < 0 ? "" : cells.text(place);
      if (std::ranges::find(found, text) == found.end()) found.emplace_back(text);
    }
  }
  return found;
}

Graph Table::graph(const EdgeRequest& request) const {
  require_kind(*this, request.source, true);
  require_kind(*this, request.target, true);
  if (request.weight) require_kind(*this, *request.weight, false);
  const bool has_text =
      kind_of(field(request.source)) == Kind::text || kind_of(field(request.target)) == Kind::text;
  std::vector<Stretch> stretches;
  std::int64_t rows = 0;
  for (const Chunk& batch : batches_) {
    for (std::int64_t first = 0; first < batch.length; first += rows_in_block)
      stretches.push_back({&batch, first, std::min(batch.length, first + rows_in_block), rows});
    rows += batch.length;
  }
  detail::ParsedEdges parsed;
  parsed.edge_count = static_cast<EdgeIndex>(rows);
  detail::require_memory(
      static_cast<double>(detail::bytes_to_build(parsed.edge_count, request.weighted)),
      joined({"a graph of ", parsed.edge_count, " edges"}));
  parsed.blocks.resize(stretches.size());
  detail::Team(request.threads).for_tasks(stretches.size(), [&](std::size_t at, std::size_t) {
    BlockFiller(*this, request, stretches[at]).fill(has_text, parsed.dictionary, parsed.blocks[at]);
  });
  if (!request.vertices.empty()) list_vertices(request.vertices, parsed);
  return graph_of_parsed(parsed, stretches.size(), has_text, request.weighted, request.parts,
                         request.threads);
}

}  // namespace hunch::driver::arrow
